using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>What the nearest <c>knexfile</c> says about a history.</summary>
/// <param name="Engines">Those of all its environments.</param>
internal sealed record Knexfile(List<string> Engines, bool DisablesTransactions, bool UsesSnakeCase)
{
    /// <summary>The name by which it asks for PostgreSQL, if it does.</summary>
    public string? PostgresClient { get; private init; }

    public static Knexfile Read(Folder root)
    {
        foreach (var folder in root.Upwards())
        {
            if (ScriptFiles.In(folder).Find(name => name.StartsWith("knexfile.", StringComparison.Ordinal)) is { } file)
            {
                return Read(folder, file);
            }
        }

        return new Knexfile(Engines: [], DisablesTransactions: false, UsesSnakeCase: false);
    }

    private static Knexfile Read(Folder folder, string file)
    {
        var exports = new Modules(CodeFiles.Of(folder.Index)).Load(folder.PathOf(file))?.Exports?.AsMap ?? new();
        var top = exports["default"]?.AsMap ?? exports;
        var environments = EnvironmentsOf(top);
        var deployed = top["production"]?.AsMap ?? environments.Find(IsForPostgres) ?? top;
        return new Knexfile(
            [.. environments.Select(EngineOf).OfType<string>()],
            DisablesTransactions: deployed["migrations"]?.AsMap?["disableTransactions"]?.AsBool == true,
            UsesSnakeCase: ScriptFiles.Peek(folder, file).Split('\n').Any(MapsToSnakeCase)
        )
        {
            PostgresClient = IsForPostgres(deployed) ? deployed["client"]?.AsString : null,
        };
    }

    private static List<MapValue> EnvironmentsOf(MapValue top) =>
        top["client"] is null ? [.. top.Entries.Values.Select(entry => entry.AsMap).OfType<MapValue>()] : [top];

    private static string? EngineOf(MapValue environment) =>
        NodeDrivers.EngineOf((environment["client"] ?? environment["dialect"])?.AsString);

    private static bool IsForPostgres(MapValue environment) => EngineOf(environment) == NodeDrivers.Postgres;

    // A mapping that depends on a condition is usually for tests only.
    private static bool MapsToSnakeCase(string line)
    {
        var code = line.Split("//")[0];
        var maps = Has("knexSnakeCaseMappers(") || Has("knexStringcase(") || (Has("origImpl(") && Has("snake"));
        return maps && !Has(" ? ") && !Has("&&");

        bool Has(string part) => code.Contains(part, StringComparison.OrdinalIgnoreCase);
    }
}
