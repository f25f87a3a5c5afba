using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Creates, drops and replaces enum types.</summary>
internal sealed class EnumOperations(AlembicFrontEnd frontEnd, AlembicHistory history)
{
    /// <summary>
    /// One run of Alembic creates each enum once, however many tables use it. So for a later revision it depends on
    /// whether that is deployed together with the first.
    /// </summary>
    public void CreateForTable(Place place, IEnumerable<SaColumn> columns)
    {
        var enums = columns.Select(column => column.Type.Enum).OfType<SaEnum>();
        foreach (var type in enums.Where(type => type.ComesWithTable))
        {
            var revision = frontEnd.Translation;
            var lastUser = history.EnumsOfTables.GetValueOrDefault(type.Name.ToString());
            history.EnumsOfTables[type.Name.ToString()] = revision;
            if (lastUser is null || (revision.IsAdded && !lastUser.IsAdded))
            {
                frontEnd.Output.Send(place, type.Create);
            }
            else if (lastUser != revision && !revision.IsAdded)
            {
                var reason = $"creating the enum {type.Name} again, which fails unless one deploy runs both revisions";
                frontEnd.Output.Unknown(place, reason, Reach.Nothing);
            }
        }
    }

    public void Create(Place place, SaEnum type, bool checksFirst)
    {
        var test = $"SELECT 1 FROM pg_type WHERE typname = {Identifier.QuoteLiteral(type.Name.Name)}";
        var guarded = $"DO $enum$ BEGIN IF NOT EXISTS ({test}) THEN {type.Create}; END IF; END $enum$";
        var isWhole = !TextValue.HasHole(type.Create);
        frontEnd.Output.Send(place, checksFirst && isWhole ? guarded : type.Create);
    }

    public void Drop(Place place, SaEnum type, bool checksFirst)
    {
        history.EnumsOfTables.Remove(type.Name.ToString());
        frontEnd.Output.Send(place, $"DROP TYPE {(checksFirst ? "IF EXISTS " : "")}{type.Name}");
    }

    /// <summary>
    /// The <c>sync_enum_values</c> of alembic-postgresql-enum, which moves the columns to a new type.
    /// </summary>
    public void Sync(Place place, Arguments arguments)
    {
        var name = TableName.Of(arguments[1, "enum_name"], arguments[0, "enum_schema"]);
        var old = name with { Name = $"{name.Name}_old" };
        var labels = Sa.NamesIn(arguments[2, "new_values"]).ConvertAll(Identifier.QuoteLiteral);
        var renames = arguments[4, "enum_values_to_rename"] is { } given ? given.AsList ?? [Value.Unknown] : [];
        frontEnd.Output.Send(place, $"ALTER TYPE {name} RENAME TO {Sa.Quote(old.Name)}");
        frontEnd.Output.Send(place, new SaEnum(name, labels, ComesWithTable: false).Create);
        foreach (var column in arguments[3, "affected_columns"]?.AsList ?? [Value.Unknown])
        {
            MoveColumn(place, name, column, [.. renames.Select(Sa.NamesIn)]);
        }

        frontEnd.Output.Send(place, $"DROP TYPE {old}");
    }

    private static string Converted(string column, bool isArray, List<List<string>> renames)
    {
        var pairs = renames
            .ConvertAll(pair => pair.ConvertAll(Identifier.QuoteLiteral))
            .FindAll(pair => pair.Count > 0);
        if (isArray)
        {
            return pairs.Aggregate($"{column}::text[]", (array, pair) =>
                $"array_replace({array}, {pair[0]}, {pair[^1]})"
            );
        }

        var cases = string.Concat(pairs.Select(pair => $"WHEN {pair[0]} THEN {pair[^1]} "));
        return pairs.Count == 0 ? $"{column}::text" : $"(CASE {column}::text {cases}ELSE {column}::text END)";
    }

    private void MoveColumn(Place place, TableName type, Value affected, List<List<string>> renames)
    {
        // The older form is a tuple, and the newer a TableReference.
        var isReference = affected.Resolved is Invocation;
        var reference = (affected.Resolved as Invocation)?.Arguments ?? new Arguments(affected.AsList ?? []);
        var schema = reference["table_schema"] ?? Value.Of(type.Schema ?? "public");
        var table = TableName.Of(reference[0, "table_name"], schema);
        var column = Sa.Quote(Sa.TextOf(reference[1, "column_name"]));
        var isArray = reference[isReference ? 3 : 2, "column_type"] is Reference { Name: "ARRAY" };
        var newType = isArray ? $"{type}[]" : $"{type}";
        var alter = $"ALTER TABLE {table} ALTER COLUMN {column}";

        // For a tuple, the add-on asks the database for the default. Any that there is comes back unchanged.
        var serverDefault = Sa.Given(reference["existing_server_default"]);
        if (serverDefault is not null || !isReference)
        {
            frontEnd.Output.Send(place, $"{alter} DROP DEFAULT");
        }

        frontEnd.Output.Send(place, $"{alter} TYPE {newType} USING {Converted(column, isArray, renames)}::{newType}");
        if (serverDefault is not null)
        {
            var renamed = renames.Aggregate(Sa.TextOf(serverDefault), (sql, pair) =>
                pair is [var from, var to] ? sql.Replace($"'{from}'", $"'{to}'", StringComparison.Ordinal) : sql
            );
            frontEnd.Output.Send(place, $"{alter} SET DEFAULT {renamed}");
        }
        else if (!isReference)
        {
            frontEnd.Output.Unknown(
                place,
                $"the default that sync_enum_values puts back on {column}, if any",
                Reach.Nothing
            );
        }
    }
}
