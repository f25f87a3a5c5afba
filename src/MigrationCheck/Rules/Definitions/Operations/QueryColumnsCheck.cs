using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.TypeMismatches;

namespace MigrationCheck.Rules.Definitions.Operations;

/// <summary>Judges the names that a view or CREATE TABLE AS gives the columns of its query.</summary>
internal sealed class QueryColumnsCheck : IDefinitionCheck
{
    public bool LooksAt(Operation operation) => operation is CreateView or CreateTable { As: not null };

    public IEnumerable<Violation> Refusals(Step step) =>
        step.Operation switch
        {
            CreateView view => Refusals(step, view.Name, view.Source),
            CreateTable { As: { } source } table => Refusals(step, table.Name, source),
            _ => [],
        };

    private static IEnumerable<Violation> Refusals(Step step, QualifiedName name, QuerySource source)
    {
        if (TypedQuery.Of(step).Columns is not { } columns)
        {
            return [];
        }

        var objection = ObjectionTo(name, source.Columns, columns);
        if (objection is null)
        {
            return [];
        }

        var isDoubtful = columns.Any(column => column.IsDoubtful);
        return (objection with { IsDoubtful = isDoubtful }).About(Targets.Of(step.Catalog, name), step.Catalog);
    }

    private static Objection? ObjectionTo(
        QualifiedName name,
        IReadOnlyList<string> written,
        IReadOnlyList<TypedColumn> columns
    )
    {
        if (written.Count > columns.Count)
        {
            var message = $"{name} is given {written.Count} column names, but its query has only {columns.Count}.";
            return new Objection(SqlStates.SyntaxError, message, "Give one name for each column.");
        }

        var ownNames = columns.Skip(written.Count).Select(column => column.Name).OfType<string>();
        if (StatementClauses.FirstRepeated(written.Concat(ownNames)) is { } repeated)
        {
            var message = $"{name} would have two columns called {repeated}.";
            return new Objection(SqlStates.DuplicateColumn, message, "Give one of them another name with AS.");
        }

        return null;
    }
}
