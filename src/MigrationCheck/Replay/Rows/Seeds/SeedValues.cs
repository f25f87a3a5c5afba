using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Seeds;

/// <summary>Tells what a column stores when it is given a literal.</summary>
internal static class SeedValues
{
    /// <summary>No row is looked up by a text as long as this.</summary>
    private const int MaxLength = 200;

    /// <summary>
    /// The stored value, or null when that is not sure. Only types whose values have one spelling are followed, so
    /// that two constants which differ stand for different values. That leaves out <c>citext</c> and dates.
    /// </summary>
    public static Constant? Stored(Column column, Expr written)
    {
        if (WithoutHarmlessCast(written) is not Literal literal || literal.Value.Length > MaxLength)
        {
            return null;
        }

        var value = Constant.Of(literal);
        if (value == Constant.Null)
        {
            return value;
        }

        var isQuoted = literal.Kind == LiteralKind.Text;
        return column.Type?.Base switch
        {
            { IsInteger: true } when value.Number is { } number && decimal.IsInteger(number) => Constant.Of(number),
            { Name: "bool", IsArray: false } when value.Truth is { } truth => Constant.Of(truth),
            // Spaces that do not fit into a varchar are cut off without an error.
            { Name: "text" or "varchar", IsArray: false } when isQuoted && !literal.Value.EndsWith(' ') => value,
            { Name: "uuid", IsArray: false } when IsPlainUuid(literal.Value) => value,
            _ => null,
        };
    }

    private static Expr WithoutHarmlessCast(Expr written)
    {
        if (written is not Cast { Value: Literal literal, Type: { Modifiers: [], IsArray: false } type })
        {
            return written;
        }

        var keepsSpelling = type.Name.Name switch
        {
            "text" or "varchar" => literal.Kind == LiteralKind.Text,
            "int4" or "int8" => literal.Kind == LiteralKind.Number,
            "uuid" => IsPlainUuid(literal.Value),
            _ => false,
        };
        return keepsSpelling ? literal : written;
    }

    private static bool IsPlainUuid(string text) => Guid.TryParse(text, out var uuid) && uuid.ToString() == text;
}
