using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Advice in the words of <c>alembic.op</c>.</summary>
internal static class AlembicAdvice
{
    private const string InAutocommitBlock = "inside \"with op.get_context().autocommit_block():\"";

    public static string? For(AdviceRequest request)
    {
        var rule = request.Finding.Rule;
        if (rule == RuleCatalog.NotInTransaction && request.Finding.SqlState == SqlStates.UnsafeNewEnumValue)
        {
            return $"Add the value {InAutocommitBlock}, so that it is committed before it is used.";
        }

        if (request.IsRawSql)
        {
            return null;
        }

        if (rule == RuleCatalog.NotNullFails && !request.Sql.StartsWith("INSERT", StringComparison.Ordinal))
        {
            return ForNotNull(request);
        }

        if (rule == RuleCatalog.DeployWindow && Has(request.Sql, "NOT NULL"))
        {
            return "Give the column a server_default, or make it required in a later deploy, once the application "
                + "fills it. A default= is only known to Python.";
        }

        if (rule == RuleCatalog.DeployWindow && Has(request.Sql, "DROP DEFAULT"))
        {
            return "Keep the server_default until all running code sets the column, "
                + "and pass server_default=None in a later deploy.";
        }

        return rule == RuleCatalog.BlocksWrites ? ForLock(request.Sql) : ForTypeOrConstraint(request);
    }

    private static string? ForTypeOrConstraint(AdviceRequest request)
    {
        var rule = request.Finding.Rule;
        if (
            rule == RuleCatalog.TypeChangeFails
            && request.Finding.SqlState == SqlStates.DatatypeMismatch
            && !Has(request.Sql, " USING ")
        )
        {
            return "Say how each value is converted, as in postgresql_using=\"column::type\".";
        }

        if (rule == RuleCatalog.MissingObject && Has(request.Code.ToUpperInvariant(), "ENUM("))
        {
            return "Only op.create_table creates an enum. Call .create(op.get_bind()) on it first.";
        }

        if (rule == RuleCatalog.ConstraintFails && Has(request.Sql, " ADD ") && !Has(request.Sql, " ADD COLUMN "))
        {
            return "Create the constraint with postgresql_not_valid=True, so that it holds for new rows only. "
                + "Repair the old rows, and then validate it with op.execute.";
        }

        if (rule == RuleCatalog.TableRewrite && Has(request.Code, "server_default") && Has(request.Sql, " ADD COLUMN "))
        {
            return "Add the column with nullable=True and no server_default, set that with op.alter_column, "
                + "and fill the old rows in batches.";
        }

        return null;
    }

    private static string ForNotNull(AdviceRequest request)
    {
        if (!Has(request.Sql, " ADD COLUMN "))
        {
            return "Fill the rows that are NULL first, with op.execute(\"UPDATE ...\") before this call.";
        }

        var hasPythonDefault = Has(request.Code.Replace("server_default", "", StringComparison.Ordinal), "default");
        return (hasPythonDefault ? "default= is only known to Python, and does not fill the rows. " : "")
            + "Give the column a server_default. Or add it with nullable=True, fill it with op.execute, "
            + "and then call op.alter_column with nullable=False.";
    }

    private static string? ForLock(string sql)
    {
        if (Has(sql, " INDEX "))
        {
            return $"Pass postgresql_concurrently=True, and make the call {InAutocommitBlock}.";
        }

        if (Has(sql, "FOREIGN KEY") || Has(sql, "CHECK ("))
        {
            return "Create the constraint with postgresql_not_valid=True. In a later deploy, validate it with "
                + "op.execute(\"ALTER TABLE ... VALIDATE CONSTRAINT ...\").";
        }

        if (Has(sql, "UNIQUE") || Has(sql, "PRIMARY KEY"))
        {
            return $"Call op.create_index with unique=True and postgresql_concurrently=True {InAutocommitBlock}. "
                + "Then add the constraint with op.execute(\"ALTER TABLE ... ADD CONSTRAINT ... USING INDEX ...\").";
        }

        if (Has(sql, "SET NOT NULL"))
        {
            return "First call op.create_check_constraint for \"... IS NOT NULL\" with postgresql_not_valid=True, and "
                + "validate that in a later deploy. Then nullable=False needs no scan.";
        }

        return null;
    }

    private static bool Has(string text, string part) => text.Contains(part, StringComparison.Ordinal);
}
