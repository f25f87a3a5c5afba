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
        if (request.IsRawSql)
        {
            return null;
        }

        var addsColumn = request.HasKeywords("ADD COLUMN");
        var createIndex = request.HasKeywords("UNIQUE INDEX") ? "CREATE UNIQUE INDEX" : "CREATE INDEX";
        return AdviceTopics.Of(request) switch
        {
            AdviceTopic.RequiredNewColumn => NewRequiredColumn,
            AdviceTopic.NullRows => FillNulls,
            AdviceTopic.RunningCode => DeployWindow,
            AdviceTopic.Rewrite when request.HasKeywords("TYPE") => TypeChange,
            AdviceTopic.Rename when !request.HasKeywords("RENAME TO") => Rename,
            AdviceTopic.Drop when request.HasKeywords("DROP COLUMN") =>
                "Deploy code that no longer uses the column first, and call dropColumn in a later deploy.",
            AdviceTopic.IndexLock => $"Build it with {Raw($"{createIndex} CONCURRENTLY ...")} {OutsideTransaction}.",
            AdviceTopic.ValidationLock when !addsColumn =>
                $"Add the constraint with {Raw("ALTER TABLE ... ADD CONSTRAINT ... NOT VALID")}, and run "
                    + "VALIDATE CONSTRAINT in a later deploy.",
            AdviceTopic.KeyLock when !addsColumn =>
                $"Build its index with {Raw("CREATE UNIQUE INDEX CONCURRENTLY ...")} {OutsideTransaction}. "
                    + $"Then attach it with {Raw("ALTER TABLE ... ADD CONSTRAINT ... USING INDEX ...")}.",
            AdviceTopic.NotNullLock =>
                $"First run {Raw("ALTER TABLE ... ADD CHECK (... IS NOT NULL) NOT VALID")}, and validate that in "
                    + "a later deploy. Making the column required then needs no scan.",
            _ => null,
        };
    }
}
