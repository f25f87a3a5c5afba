using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>What can be told about a call that neither the code nor its front end knows.</summary>
internal static class UnknownCalls
{
    private const int MaxNameLength = 80;
    private const int MaxLevelsSearched = 2;

    /// <summary>Functions and libraries that print, wait or compute, and do nothing else.</summary>
    private static readonly HashSet<string> HarmlessRoots =
    [
        .. "print puts pp warn say console Console logger log logging warnings sleep setTimeout performance".Split(' '),
        .. "Date DateTime DateTimeOffset Time TimeSpan datetime time Math math Guid uuid SecureRandom".Split(' '),
        .. "JSON json re Decimal decimal BigDecimal Error ENV Environment Object Array Number Map Promise".Split(' '),
        .. "isinstance hasattr getattr min max sum any all repr float parseInt iter next typing itertools collections".Split(
            ' '
        ),
    ];

    /// <summary>The callee as a message names it.</summary>
    public static string NameOf(Invocation call)
    {
        var path = call.Callee.Path;
        var isLongOrUnnamed = path.Length > MaxNameLength || path.StartsWith('?');
        return isLongOrUnnamed && call.Name != "" ? call.Name : path;
    }

    public static bool IsHarmless(Invocation call)
    {
        var root = call.Callee.Path.Split('.', '(')[0];
        var names = call.Callee.Path.Split('.', '(', '/');
        return HarmlessRoots.Contains(root)
            || names.Contains("logger")
            || names.Contains("environ")
            || names.Contains("getenv");
    }

    /// <summary>Whether it is a method of the migration's connection, or gets that as an argument.</summary>
    public static bool IsGivenDatabase(Invocation call) =>
        LeadsToDatabase(call.Callee, MaxLevelsSearched)
        || call.Arguments.All.Any(argument => LeadsToDatabase(argument, MaxLevelsSearched));

    private static bool LeadsToDatabase(Value value, int levels)
    {
        // In knex.schema.foo, the object that counts is the first.
        var root = value;
        while (root is Reference { Target: { } target })
        {
            root = target;
        }

        return root switch
        {
            HostValue host => host.ReachesDatabase,
            MapValue map when levels > 0 => map.Entries.Values.Any(entry => LeadsToDatabase(entry, levels - 1)),
            ObjectValue instance when levels > 0 => LeadsToDatabase(instance.Fields, levels),
            _ => false,
        };
    }
}
