using System.Text.Json.Nodes;

namespace MigrationCheck.EndToEnd.Tests.Cli;

/// <summary>
/// A small project for the command-line tests: one merged migration, and a second one that each test chooses.
/// </summary>
internal static class Shop
{
    public const string First = "migrations/0001_users.sql";
    public const string Second = "migrations/0002_change.sql";
    public const string Users = "CREATE TABLE users (id int PRIMARY KEY, name text);\n";
    public const string Failing = "ALTER TABLE users ADD company text NOT NULL;\n";
    public const string Safe = "ALTER TABLE users ADD company text NOT NULL DEFAULT '';\n";
    public const string Risky =
        "UPDATE users SET name = 'x' WHERE id < 5;\nALTER TABLE users ALTER name SET NOT NULL;\n";
    public const string Acknowledged = "-- verify: ack DM-18 the table is empty\n" + Failing;

    public static Sandbox With(string change) => new Sandbox().Write(First, Users).Write(Second, change);

    public static JsonNode Single(this JsonNode parent, string list) => parent[list]!.AsArray().ShouldHaveSingleItem()!;

    /// <summary>The value at a dotted path, as text.</summary>
    public static string? At(this JsonNode? node, string path) =>
        path.Split('.')
            .Aggregate(node, (parent, step) => int.TryParse(step, out var index) ? parent?[index] : parent?[step])
            ?.ToString();
}
