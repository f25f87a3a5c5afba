using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.TypeMismatches;

/// <summary>The query of a view or of CREATE TABLE AS, typed once for all the rules that ask about it.</summary>
/// <param name="Columns">As the query names them. Null when not even their number is known.</param>
internal sealed record TypedQuery(TypeCheck Check, IReadOnlyList<TypedColumn>? Columns)
{
    public static TypedQuery Of(Step step) => step.Shared(WorkOut);

    /// <summary>The columns under the names that the statement gives them.</summary>
    public IReadOnlyList<TypedColumn>? ColumnsNamed(IReadOnlyList<string> names) =>
        Columns is null ? null : RowSource.Of(name: null, Columns).WithColumnNames(names).Columns;

    private static TypedQuery WorkOut(Step step)
    {
        var query = step.Operation switch
        {
            CreateView view => view.Source.Query,
            CreateTable table => table.As?.Query,
            _ => null,
        };
        var check = TypeCheck.For(step);
        return new TypedQuery(check, query is null ? null : check.ColumnsOf(query));
    }
}
