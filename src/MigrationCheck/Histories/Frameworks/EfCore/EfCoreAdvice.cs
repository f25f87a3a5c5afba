using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Advice in the words of <c>MigrationBuilder</c>.</summary>
internal static class EfCoreAdvice
{
    private const string Concurrently =
        "Add .IsCreatedConcurrently() to the index in the model, or .Annotation(\"Npgsql:CreatedConcurrently\", true) "
        + "to CreateIndex.";

    public static string? For(AdviceRequest request)
    {
        var rule = request.Finding.Rule;
        var sql = request.Sql;
        if (request.IsRawSql || !IsOperation(request.Code))
        {
            return null;
        }

        if (rule == RuleCatalog.NotNullFails && Has(sql, "NOT NULL"))
        {
            return Has(sql, "SET NOT NULL")
                ? "Give AlterColumn a defaultValue or defaultValueSql, with which Npgsql first fills the rows that are "
                    + "NULL. Or fill them with migrationBuilder.Sql(\"UPDATE ...\") before this call."
                : "Give AddColumn a defaultValue or defaultValueSql. Or add it with nullable: true, fill it with "
                    + "migrationBuilder.Sql, and then call AlterColumn with nullable: false and oldNullable: true.";
        }

        if (rule == RuleCatalog.DeployWindow && Has(sql, "NOT NULL"))
        {
            return "Give the property a default with HasDefaultValue or HasDefaultValueSql, or make it required in a "
                + "later deploy, once the application fills it.";
        }

        if (rule == RuleCatalog.TypeChangeFails)
        {
            return "AlterColumn cannot say how to convert. Correct the values first, or replace it with "
                + "migrationBuilder.Sql(\"ALTER TABLE ... ALTER COLUMN ... TYPE ... USING ...\").";
        }

        if (rule == RuleCatalog.TableRewrite && Has(sql, " TYPE "))
        {
            return "Add a new column with AddColumn, fill it in batches, and call DropColumn and RenameColumn in a "
                + "later deploy.";
        }

        if (rule == RuleCatalog.DeployWindow || rule == RuleCatalog.DestructiveChange)
        {
            return ForRenameOrDrop(sql);
        }

        return rule == RuleCatalog.BlocksWrites ? ForLock(sql) : null;
    }

    // SQL that a script file holds is not in the code either, but advice in SQL suits it.
    private static bool IsOperation(string code) =>
        Has(code, ".Add") || Has(code, ".Alter") || Has(code, ".Create") || Has(code, ".Drop") || Has(code, ".Rename");

    private static string? ForRenameOrDrop(string sql)
    {
        if (Has(sql, " RENAME "))
        {
            return "To rename only in C#, keep the name in the database with HasColumnName or ToTable.";
        }

        return Has(sql, "DROP COLUMN") || Has(sql, "DROP TABLE")
            ? "First deploy the model without it, and move this call to a migration in a later deploy. If EF Core "
                + "mistook a rename for a drop, call RenameColumn or RenameTable instead."
            : null;
    }

    private static string? ForLock(string sql)
    {
        if (sql.StartsWith("DROP INDEX", StringComparison.Ordinal))
        {
            return "Replace it with migrationBuilder.Sql(\"DROP INDEX CONCURRENTLY ...\", suppressTransaction: true).";
        }

        if (Has(sql, " INDEX "))
        {
            return Concurrently;
        }

        if (Has(sql, "FOREIGN KEY") || Has(sql, "CHECK ("))
        {
            return "Add the constraint with migrationBuilder.Sql(\"ALTER TABLE ... ADD CONSTRAINT ... NOT VALID\"), and "
                + "run VALIDATE CONSTRAINT in a later deploy.";
        }

        if (Has(sql, "UNIQUE") || Has(sql, "PRIMARY KEY"))
        {
            return "Call CreateIndex with unique: true and .Annotation(\"Npgsql:CreatedConcurrently\", true). Then add "
                + "the constraint with migrationBuilder.Sql(\"ALTER TABLE ... ADD CONSTRAINT ... USING INDEX ...\").";
        }

        return Has(sql, "SET NOT NULL")
            ? "First add CHECK (... IS NOT NULL) NOT VALID with migrationBuilder.Sql, and validate it in a later "
                + "deploy. Then nullable: false needs no scan."
            : null;
    }

    private static bool Has(string text, string part) => text.Contains(part, StringComparison.Ordinal);
}
