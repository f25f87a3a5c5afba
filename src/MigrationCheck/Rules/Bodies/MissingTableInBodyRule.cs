using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Names;

namespace MigrationCheck.Rules.Bodies;

/// <summary>Reports a new SQL function whose body names a table that is not there yet.</summary>
internal sealed class MissingTableInBodyRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingTable;

    public bool LooksAt(Operation operation) => operation is CreateRoutine;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (CheckedBody.Of(step) is not { } body)
        {
            return;
        }

        foreach (var name in body.Queries.SelectMany(RelationsNamedBy))
        {
            if (IsOutOfReach(step, name, body.OwnSchemas))
            {
                outcomes.Report(Missing(step, body, name));
                return;
            }
        }
    }

    private static bool IsOutOfReach(Step step, QualifiedName name, IReadOnlyList<string>? ownSchemas)
    {
        if (name.Schema is not null || ownSchemas is null)
        {
            return IsMissing(step, name);
        }

        // The system catalogs and the temporary tables are searched under any path.
        var isAlwaysFound =
            Builtins.IsSystemOrBookkeeping(name.Name)
            || step.Catalog.FindRelation(name with { Schema = Schema.Temporary }) is not null;

        return !isAlwaysFound && ownSchemas.All(schema => IsMissing(step, name with { Schema = schema }));
    }

    private static bool IsMissing(Step step, QualifiedName name) =>
        step.Catalog.FindRelation(name) is null && step.Catalog.FindType(name) is null && step.IsMissing(name);

    private static Violation Missing(Step step, CheckedBody body, QualifiedName name)
    {
        var isOffOwnPath =
            body.OwnSchemas is not null && name.Schema is null && step.Catalog.Namesakes(name.Name).Any();
        var ending = isOffOwnPath
            ? "is not on its search_path."
            : $"does not exist{MissingNames.Explanation(step.Catalog, name, ObjectKind.Table)}";
        var help = isOffOwnPath
            ? "Write the table's schema before its name."
            : "Correct the name, or create the table first: PostgreSQL checks a SQL body when it is created.";

        var message = $"The body of {CheckedBody.Describe(body.Routine)} uses table {name}, which {ending}";
        return new Violation(Targets.Of(step.Catalog, name), message)
        {
            SqlState = SqlStates.UndefinedTable,
            IsWarning = body.MayGoUnchecked,
            Remedy = () => new Remedy(help),
        };
    }

    private static IEnumerable<QualifiedName> RelationsNamedBy(Operation query) =>
        query is DataOperation write ? TablesRead.By(write).Prepend(write.Table.Name) : TablesRead.By(query);
}
