using System.Text;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>The names that PostgreSQL gives to what a statement leaves unnamed.</summary>
internal static class GeneratedNames
{
    private const int MaxBytes = 63;

    public static string ForConstraint(Schema schema, string table, string? columns, string label) =>
        FirstFree(table, columns, label, schema.ConstraintNames.ContainsKey);

    public static string ForRelation(
        Schema schema,
        string table,
        string? columns,
        string label,
        bool isConstraint = false
    ) =>
        FirstFree(table, columns, label, name =>
            schema.Relations.ContainsKey(name) || (isConstraint && schema.ConstraintNames.ContainsKey(name))
        );

    public static string ForIndex(Relation table, IReadOnlyList<string> columnNames, ConstraintKind? constraint) =>
        ForRelation(
            table.Schema,
            table.Name,
            constraint == ConstraintKind.PrimaryKey ? null : string.Join('_', columnNames),
            constraint switch
            {
                ConstraintKind.PrimaryKey => "pkey",
                ConstraintKind.Unique => "key",
                ConstraintKind.Exclusion => "excl",
                _ => "idx",
            },
            constraint is not null
        );

    /// <summary>The names of an index's own columns; a repeated one gets a number.</summary>
    public static List<string> IndexColumns(IndexDefinition index)
    {
        var names = new List<string>();
        foreach (
            var wanted in index
                .Keys.Select(key => key.Column ?? ForOutput(key.Expression?.Tree) ?? "expr")
                .Concat(index.Include)
        )
        {
            var name = wanted;
            for (var number = 1; names.Contains(name); number++)
            {
                name = $"{wanted}{number}";
            }

            names.Add(name);
        }

        return names;
    }

    /// <summary>The name of a query's column that has no alias.</summary>
    public static string? ForOutput(Expr? value) =>
        StrongName(value)
        ?? value switch
        {
            Cast cast => cast.Type.Name.Name,
            Case => "case",
            _ => null,
        };

    private static string? StrongName(Expr? value) =>
        value switch
        {
            ColumnRef column => column.Name,
            Call call => call.Function.Name,
            Cast cast => StrongName(cast.Value),
            Case choice => StrongName(choice.Else),
            Subquery { Kind: SubqueryKind.Exists } => "exists",
            Subquery { Kind: SubqueryKind.Array } => "array",
            Subquery { Kind: SubqueryKind.Scalar, Query.Outputs: [var only] } => only.Alias ?? ForOutput(only.Value),
            OtherExpr other => other.Name ?? (other.Operands is [var array, ..] ? StrongName(array) : null),
            _ => null,
        };

    private static string FirstFree(string first, string? second, string label, Func<string, bool> isTaken)
    {
        var name = Join(first, second, label);
        for (var number = 1; isTaken(name); number++)
        {
            name = Join(first, second, $"{label}{number}");
        }

        return name;
    }

    // The longer of the two parts is shortened until the whole fits.
    private static string Join(string first, string? second, string label)
    {
        var (firstBytes, secondBytes) = (Encoding.UTF8.GetByteCount(first), Encoding.UTF8.GetByteCount(second ?? ""));
        var room = MaxBytes - label.Length - (second is null ? 1 : 2);
        while (firstBytes + secondBytes > room)
        {
            (firstBytes, secondBytes) =
                firstBytes > secondBytes ? (firstBytes - 1, secondBytes) : (firstBytes, secondBytes - 1);
        }

        return second is null
            ? $"{Clip(first, firstBytes)}_{label}"
            : $"{Clip(first, firstBytes)}_{Clip(second, secondBytes)}_{label}";
    }

    private static string Clip(string text, int bytes)
    {
        var length = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            if ((bytes -= rune.Utf8SequenceLength) < 0)
            {
                break;
            }

            length += rune.Utf16SequenceLength;
        }

        return text[..length];
    }
}
