using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Tells the methods of an ORM's entity manager or repository that only read.</summary>
internal static class EntityCalls
{
    private static readonly string[] ReadingPrefixes =
    [
        "find",
        "count",
        "exist",
        "sum",
        "average",
        "minimum",
        "maximum",
    ];

    public static bool OnlyReads(string method) =>
        method != "findOrCreate" && ReadingPrefixes.Any(prefix => method.StartsWith(prefix, StringComparison.Ordinal));

    /// <summary>Takes a call that works on rows through entities, whose tables are not known.</summary>
    public static Value Run(SqlOutput output, Invocation call)
    {
        if (!OnlyReads(call.Name))
        {
            output.Unknown(call.Place, $"a call of {UnknownCalls.NameOf(call)}", Reach.Rows);
        }

        return call;
    }
}
