using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay;

/// <summary>
/// Follows whether a sequence is behind its column. After <c>INSERT INTO roles (id) VALUES (1)</c>, the sequence of
/// <c>id</c> still hands out 1 until <c>setval</c> or RESTART moves it.
/// </summary>
internal static class Sequences
{
    /// <summary>The columns with a sequence to which an INSERT gives numbers of its own.</summary>
    public static IEnumerable<Column> BypassedBy(Insert insert, IReadOnlyList<Column> targets) =>
        targets.Where((column, position) => HasSequence(column) && GivesOwnNumber(insert.Source, position));

    /// <summary>Whether a step may set the sequence of a column.</summary>
    public static bool MayMove(Step step, Column column) =>
        step.Operation is RestartSequence restart ? MayName(restart.Sequence, column) : step.Column == column;

    private static bool HasSequence(Column column) => column.IsIdentity || IsNextValue(column.Default?.Value.Tree);

    private static bool GivesOwnNumber(Query? source, int position)
    {
        if (source is { Values: [_, ..] rows })
        {
            return rows.Any(row => MayBeHandedOut(row.ElementAtOrDefault(position)));
        }

        var outputs = source?.Outputs ?? [];
        var arePositionsKnown = outputs.Count > 0 && !outputs.Any(output => output.Value is Star);
        return !arePositionsKnown || MayBeHandedOut(outputs.ElementAtOrDefault(position)?.Value);
    }

    // A sequence starts at 1, so a row numbered 0 or -1 is never in its way.
    private static bool MayBeHandedOut(Expr? value) =>
        value?.WithoutCasts switch
        {
            null or DefaultValue => false,
            Literal literal => Constant.Of(literal).Number > 0,
            _ => !IsNextValue(value),
        };

    private static bool IsNextValue(Expr? value) => value?.WithoutCasts is Call { Function.Name: "nextval" };

    private static bool MayName(Expr sequence, Column column)
    {
        if (sequence.WithoutCasts is Call { Function.Name: "pg_get_serial_sequence", Arguments: [Literal table, _] })
        {
            return IsSameName(LastPartOf(table), column.Table.Name);
        }

        return sequence.WithoutCasts is not Literal name || IsSequenceOf(LastPartOf(name), column);
    }

    private static bool IsSequenceOf(string sequence, Column column)
    {
        var owned = column.Dependents.Select(dependency => dependency.Dependent).OfType<Sequence>();
        var named = column.Default?.Value.Tree.Flatten().OfType<Literal>().Select(LastPartOf) ?? [];
        return owned.Select(own => own.Name).Concat(named).Any(name => IsSameName(name, sequence));
    }

    private static string LastPartOf(Literal name) => name.Value.Split('.')[^1].Trim('"');

    private static bool IsSameName(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);
}
