using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.EfCore.Operation;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>
/// Writes schemas, and the collations, types and extensions that <c>AlterDatabase</c> has as annotations.
/// </summary>
internal static class DatabaseSql
{
    public static IEnumerable<string> EnsureSchema(string? name) =>
        name is null or "public" ? [] : [$"CREATE SCHEMA IF NOT EXISTS {Quote(name)}"];

    public static IEnumerable<string> Extension(string? schema, string? name)
    {
        var place = schema is null ? "" : $" SCHEMA {Quote(schema)}";
        return [.. EnsureSchema(schema), $"CREATE EXTENSION IF NOT EXISTS {Quote(name)}{place} CASCADE"];
    }

    public static List<string> Alter(Operation database, EfCoreHistory history)
    {
        var enums = Declared(database, "Enum");
        var oldEnums = Declared(database, "Enum", old: true);
        enums.ForEach(type => history.Enums[type.Key] = type.Fields);
        var addedLabels = enums.Join(oldEnums, type => type.Key, old => old.Key, AddLabels).SelectMany(sql => sql);
        return
        [
            .. CreateAndDrop(database, "CollationDefinition", "COLLATION", Collation),
            .. CreateAndDrop(database, "Enum", "TYPE", Enum),
            .. addedLabels,
            .. CreateAndDrop(database, "Range", "TYPE", Range),
            .. Declared(database, "PostgresExtension").SelectMany(each => Extension(each.Schema, each.Name)),
        ];
    }

    private static List<Declaration> Declared(Operation database, string family, bool old = false)
    {
        var members = database.Family(family, old);
        database.IsInDoubt |= members.Values.Any(value => value.AsString is null);
        return [.. members.Select(member => new Declaration(member.Key, (member.Value.AsString ?? "").Split(',')))];
    }

    private static IEnumerable<string> CreateAndDrop(
        Operation database,
        string family,
        string kind,
        Func<Declaration, string> define
    )
    {
        var present = Declared(database, family);
        var earlier = Declared(database, family, old: true);
        var created = present.ExceptBy(earlier.Select(each => each.Key), each => each.Key);
        var dropped = earlier.ExceptBy(present.Select(each => each.Key), each => each.Key);
        return created
            .SelectMany(each => EnsureSchema(each.Schema).Append($"CREATE {kind} {each.Quoted} {define(each)}"))
            .Concat(dropped.Select(each => $"DROP {kind} {each.Quoted}"));
    }

    private static string Collation(Declaration collation)
    {
        var order = EfValues.Quoted(collation[0] ?? "");
        var locale =
            collation[0] == collation[1]
                ? $"LOCALE = {order}"
                : $"LC_COLLATE = {order}, LC_CTYPE = {EfValues.Quoted(collation[1] ?? "")}";
        return $"({locale}{Option("PROVIDER", collation[2])}{Option("DETERMINISTIC", collation[3])})";
    }

    private static string Enum(Declaration type) =>
        $"AS ENUM ({string.Join(", ", type.Fields.Select(EfValues.Quoted))})";

    private static string Range(Declaration type) =>
        $"AS RANGE (SUBTYPE = {type[0]}{Option("CANONICAL", type[1])}{Option("SUBTYPE_OPCLASS", type[2])}"
        + $"{Option("SUBTYPE_DIFF", type[4])})";

    private static string Option(string name, string? value) => value is null ? "" : $", {name} = {value}";

    private static IEnumerable<string> AddLabels(Declaration type, Declaration old)
    {
        var labels = type.Fields;

        // Npgsql refuses to remove a label.
        if (old.Fields.Except(labels).Any())
        {
            yield return $"ALTER TYPE {type.Quoted} {TextValue.Hole}";
        }

        foreach (var (position, label) in labels.Index().Where(entry => !old.Fields.Contains(entry.Item)))
        {
            var place = position switch
            {
                _ when position == labels.Length - 1 => "",
                0 => $" BEFORE {EfValues.Quoted(old.Fields[0])}",
                _ => $" AFTER {EfValues.Quoted(labels[position - 1])}",
            };
            yield return $"ALTER TYPE {type.Quoted} ADD VALUE {EfValues.Quoted(label)}{place}";
        }
    }

    /// <param name="Key">Its name, perhaps after its schema and a dot.</param>
    private sealed record Declaration(string Key, string[] Fields)
    {
        public string? Schema => Key.Split('.') is [var schema, _, ..] ? schema : null;

        public string Name => Key.Split('.')[^1];

        public string Quoted => Quote(Schema, Name);

        public string? this[int position] =>
            Fields.ElementAtOrDefault(position)?.Trim() is { Length: > 0 } text ? text : null;
    }
}
