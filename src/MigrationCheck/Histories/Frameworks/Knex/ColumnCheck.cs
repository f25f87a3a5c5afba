using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>A CHECK that a method such as <c>checkPositive</c> puts on a column.</summary>
/// <param name="Name">Knex does not quote it.</param>
internal sealed record ColumnCheck(string Condition, string? Name)
{
    public string Constraint => Words(Name is null ? null : $"constraint {Name}", $"check ({Condition})");

    public static ColumnCheck Read(KnexFrontEnd knex, ColumnBuilder builder, ChainCall call)
    {
        var column = knex.Name(builder.Name);
        var (condition, name) = call.Name switch
        {
            "checkPositive" => ($"{column} > 0", call[0]),
            "checkNegative" => ($"{column} < 0", call[0]),
            "checkIn" => ($"{column} in ({Commas(Items(call[0]).Select(Inline))})", call[1]),
            "checkNotIn" => ($"{column} not in ({Commas(Items(call[0]).Select(Inline))})", call[1]),
            "checkBetween" => (Between(column, call[0]), call[1]),
            "checkLength" => ($"length({column}) {Text(call[0])} {Text(call[1])}", call[2]),
            _ => ($"{column} ~ {Inline(call[0])}", call[1]),
        };
        return new ColumnCheck(condition, name.IsNull ? null : Text(name));
    }

    private static string Between(string column, Value given)
    {
        var ranges = given.AsList is [{ AsList: not null }, ..] ? Items(given) : [given];
        return string.Join(" or ", ranges.Select(Test));

        string Test(Value range) =>
            range.AsList is [var low, var high] ? $"{column} between {Inline(low)} and {Inline(high)}" : TextValue.Hole;
    }
}
