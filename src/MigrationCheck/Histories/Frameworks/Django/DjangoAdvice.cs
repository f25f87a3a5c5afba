namespace MigrationCheck.Histories.Frameworks.Django;

/// <summary>Advice on common findings, in terms of Django's operations.</summary>
internal static class DjangoAdvice
{
    private const string OwnMigration = "in a migration of its own with atomic = False";
    private const string ByHand = "Keep the operation in the state_operations of a SeparateDatabaseAndState";

    public static string? For(AdviceRequest request)
    {
        if (request.IsRawSql)
        {
            return null;
        }

        var sql = request.Sql;
        return request.Finding.Rule.Name switch
        {
            "type-change-fails" => "Change the values that do not fit in an earlier migration, with RunPython or "
                + "RunSQL, or keep a type that holds them.",
            "not-null-fails" => ForRequiredField(sql),
            "deploy-window" => ForOldCode(sql),
            "unique-fails" => ForDuplicates(sql),
            "constraint-fails" when Has(sql, "ADD COLUMN") =>
                "Add the field with null=True and no default, and fill it afterwards.",
            "constraint-fails" =>
                "Repair or delete the rows that break it in an earlier migration, with RunPython or RunSQL.",
            "not-in-transaction" =>
                "Set atomic = False on the Migration class, and give this operation a migration of its own.",
            "table-rewrite" when Has(sql, " TYPE ") =>
                "Add a field of the new type, copy the values in batches, switch the code "
                    + "to it, and remove the old field in a later release.",
            "table-rewrite" when Has(sql, " DEFAULT (") =>
                "Add the field with null=True and no db_default, then set db_default "
                    + "with AlterField, and fill the existing rows in batches.",
            "blocks-writes" when Has(sql, "CREATE INDEX") => ForIndex(request.Code),
            "blocks-writes" => ForLock(sql),
            "destructive-change" => ForRemoval(sql),
            "pending-trigger-events" => "Put the change of data and the change of schema into separate migrations.",
            _ => null,
        };
    }

    private static bool Has(string sql, string words) => sql.Contains(words, StringComparison.Ordinal);

    private static string ForRequiredField(string sql) =>
        Has(sql, "ADD COLUMN")
            ? "Give the field a db_default or a default. Or add it with null=True, fill it with RunPython, and make it "
                + "required in a later migration."
            : "Give the field a default, with which Django fills the NULLs; preserve_default=False keeps it off the "
                + "model. Or fill them first with RunSQL.";

    private static string ForOldCode(string sql) =>
        Has(sql, "SET NOT NULL")
            ? "Deploy code that always sets the field first, and remove null=True in a later release."
            : "Django keeps a default in Python, where the running code does not have it. Give the field a db_default "
                + "(Django 5.0 and later), or null=True until the new code is deployed.";

    private static string ForDuplicates(string sql) =>
        Has(sql, "ADD COLUMN")
            ? "Django computes a default once for all rows. Add the field with null=True, give each row its own value "
                + "with RunPython, and then set unique=True with AlterField."
            : "Remove the duplicates in an earlier migration, with RunPython or RunSQL.";

    private static string ForIndex(string code)
    {
        const string Concurrently =
            $"Use AddIndexConcurrently from django.contrib.postgres.operations, {OwnMigration}.";
        return Has(code, "AddIndex(")
            ? Concurrently
            : $"{Concurrently} For the index of a field, set db_index=False and declare it in Meta.indexes.";
    }

    private static string? ForLock(string sql) =>
        sql switch
        {
            _ when sql.StartsWith("UPDATE", StringComparison.Ordinal) => "Django fills the NULLs while it holds the "
                + "lock. Fill them first, in batches, in a migration with atomic = False. Then omit the default.",
            _ when Has(sql, "UNIQUE") || Has(sql, "PRIMARY KEY") => $"{ByHand}, and build the index with RunSQL and "
                + $"CREATE UNIQUE INDEX CONCURRENTLY, {OwnMigration}.",
            _ when Has(sql, "REFERENCES") => $"{ByHand}, add the key with RunSQL as NOT VALID, and validate it in a "
                + "later migration.",
            _ when Has(sql, "SET NOT NULL") => "First add a CheckConstraint that the field is not null with "
                + "AddConstraintNotValid, and run ValidateConstraint in a later migration. Then no scan is needed.",
            _ when Has(sql, "ADD COLUMN") && Has(sql, " CHECK ") => "A positive field brings a CHECK. Use a plain "
                + "integer field, and add the rule with AddConstraintNotValid and, later, ValidateConstraint.",
            _ when Has(sql, " CHECK ") => "Use AddConstraintNotValid from django.contrib.postgres.operations, and "
                + "ValidateConstraint in a later migration.",
            _ => null,
        };

    private static string? ForRemoval(string sql) =>
        sql switch
        {
            _ when Has(sql, "RENAME COLUMN") => "Keep the column's name: set db_column to it with AlterField first, "
                + "and then rename only the field.",
            _ when Has(sql, "RENAME TO") => "Keep the table's name: set db_table to it first, and then rename only "
                + "the model or the field.",
            _ when Has(sql, "DROP COLUMN") => "First make the field nullable and remove it in the state_operations of "
                + "a SeparateDatabaseAndState. Drop the column with RunSQL once that is deployed.",
            _ when Has(sql, "DROP TABLE") => "First remove it in the state_operations of a SeparateDatabaseAndState. "
                + "Drop the table with RunSQL once that is deployed.",
            _ => null,
        };
}
