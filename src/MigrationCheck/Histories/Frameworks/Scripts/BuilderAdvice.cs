using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Advice for a schema builder that leaves concurrent and unvalidated changes to raw SQL.</summary>
internal sealed class BuilderAdvice
{
    /// <summary>How the framework sends the given SQL.</summary>
    public required Func<string, string> Raw { get; init; }

    /// <summary>Completes "Build it with ...", by saying where a statement runs outside a transaction.</summary>
    public required string OutsideTransaction { get; init; }

    public required string NewRequiredColumn { get; init; }

    public required string FillNulls { get; init; }

    public required string DeployWindow { get; init; }

    public required string TypeChange { get; init; }

    public required string Rename { get; init; }

    public string? For(AdviceRequest request)
    {
        var rule = request.Finding.Rule;
        var sql = request.Sql;
        if (request.IsRawSql || !BuilderFrontEnd.StartsWithAny(sql, "alter", "create"))
        {
            return null;
        }

        if (rule == RuleCatalog.NotNullFails)
        {
            return Has(sql, " add column ") ? NewRequiredColumn : FillNulls;
        }

        if (rule == RuleCatalog.DeployWindow)
        {
            return DeployWindow;
        }

        if (rule == RuleCatalog.TableRewrite && Has(sql, " type "))
        {
            return TypeChange;
        }

        if (rule == RuleCatalog.DestructiveChange)
        {
            return ForDestructiveChange(sql);
        }

        return rule == RuleCatalog.BlocksWrites ? ForLock(sql) : null;
    }

    private static bool Has(string sql, string part) => sql.Contains(part, StringComparison.Ordinal);

    private string? ForDestructiveChange(string sql)
    {
        if (Has(sql, " drop column "))
        {
            return "Deploy code that no longer uses the column first, and call dropColumn in a later deploy.";
        }

        return Has(sql, " rename ") && !Has(sql, " rename to ") ? Rename : null;
    }

    private string? ForLock(string sql)
    {
        if (sql.StartsWith("create", StringComparison.Ordinal) && Has(sql, " index "))
        {
            var command = Has(sql, " unique index ") ? "CREATE UNIQUE INDEX" : "CREATE INDEX";
            return $"Build it with {Raw($"{command} CONCURRENTLY ...")} {OutsideTransaction}.";
        }

        if (Has(sql, " add column "))
        {
            return null;
        }

        if (Has(sql, " foreign key ") || Has(sql, " check"))
        {
            return $"Add the constraint with {Raw("ALTER TABLE ... ADD CONSTRAINT ... NOT VALID")}, and run "
                + "VALIDATE CONSTRAINT in a later deploy.";
        }

        if (Has(sql, " unique ") || Has(sql, " primary key "))
        {
            return $"Build its index with {Raw("CREATE UNIQUE INDEX CONCURRENTLY ...")} {OutsideTransaction}. "
                + $"Then attach it with {Raw("ALTER TABLE ... ADD CONSTRAINT ... USING INDEX ...")}.";
        }

        if (Has(sql, " set not null"))
        {
            return $"First run {Raw("ALTER TABLE ... ADD CHECK (... IS NOT NULL) NOT VALID")}, and validate that in "
                + "a later deploy. Making the column required then needs no scan.";
        }

        return null;
    }
}
