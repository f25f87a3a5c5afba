using System.Text.Json;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>A column as the database has it.</summary>
/// <param name="Type">As <c>format_type</c> prints it.</param>
internal sealed record LiveColumn(string Name, string Type, bool IsNotNull)
{
    /// <summary>The built-in type that its values behave as. Null when using them could run a user's code.</summary>
    public string? BehavesAs { get; init; }

    /// <summary>Its type is a row, for which IS NULL does not mean what NOT NULL does.</summary>
    public bool IsRow { get; init; }

    /// <summary>The enum that it, or each of its elements, is of.</summary>
    public DeployedName? Enum { get; init; }

    public IReadOnlyList<string> Labels { get; init; } = [];
}

/// <summary>A relation as the database has it.</summary>
internal sealed record LiveTable(DeployedName Name, string Oid, IReadOnlyList<LiveColumn> Columns)
{
    /// <summary>Describes the relation with the schema $1 and the name $2. It gives no row if there is none.</summary>
    public const string Query = $"""
        WITH RECURSIVE relation AS (
          SELECT c.* FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
          WHERE n.nspname = $1::name AND c.relname = $2::name
        ), family (member) AS (
          SELECT oid FROM relation UNION SELECT inhrelid FROM family JOIN pg_inherits ON inhparent = member
        )
        SELECT json_build_object(
          'oid', r.oid::text,
          'isPlain', r.oid >= 16384 AND NOT EXISTS (
            SELECT FROM family JOIN pg_class ON oid = member WHERE relkind NOT IN ('r', 'p') OR relpersistence = 't'),
          'hidesRows', row_security_active(r.oid),
          'forcesRowSecurity', r.relrowsecurity AND r.relforcerowsecurity,
          'hasInheritors', r.relkind = 'r' AND (SELECT count(*) FROM family) > 1,
          'reactions', ARRAY(
            SELECT tgname FROM family JOIN pg_trigger ON tgrelid = member WHERE NOT tgisinternal AND tgenabled <> 'D'
            UNION SELECT rulename FROM family JOIN pg_rewrite ON ev_class = member
            UNION SELECT conname FROM family JOIN pg_constraint ON confrelid = member
              WHERE conparentid = 0 AND (confdeltype NOT IN ('a', 'r') OR confupdtype NOT IN ('a', 'r'))),
          'traits', ARRAY(SELECT to_json(trait) FROM ({TableTraits.Query}) AS trait ORDER BY kind, text),
          'hiddenBy', (
            SELECT min(nspname::text) FROM pg_class twin JOIN pg_namespace n ON n.oid = twin.relnamespace
            WHERE $1 = 'public' AND twin.relname = r.relname AND twin.oid <> r.oid
              AND (nspname = pg_get_userbyid(r.relowner) OR EXISTS (
                SELECT FROM pg_db_role_setting, unnest(setconfig) AS setting,
                  string_to_array(replace(split_part(setting, '=', 2), '"', ''), ', ') AS path
                WHERE setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
                  AND setrole IN (0, r.relowner) AND starts_with(setting, 'search_path=')
                  AND array_position(path, nspname::text) < array_position(path || 'public'::text, 'public')))),
          'columns', ARRAY(
            SELECT json_build_object(
              'name', a.attname, 'type', format_type(a.atttypid, a.atttypmod), 'isNotNull', a.attnotnull,
              'behavesAs', CASE
                WHEN e.oid IS NOT NULL THEN CASE WHEN e.oid = t.oid THEN 'text' ELSE 'text[]' END
                WHEN t.oid < 16384 AND t.typtype <> 'c' THEN format_type(t.oid, NULL)
                WHEN t.typtype = 'd' AND t.typbasetype < 16384
                  AND NOT EXISTS (SELECT FROM pg_constraint WHERE contypid = t.oid AND contype = 'c')
                  THEN format_type(t.typbasetype, NULL) END,
              'isRow', t.typcategory = 'C',
              'enumSchema', (SELECT nspname FROM pg_namespace WHERE oid = e.typnamespace), 'enumName', e.typname,
              'labels', ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = e.oid))
            FROM pg_attribute a
            JOIN pg_type t ON t.oid = a.atttypid
            LEFT JOIN pg_type e ON e.typtype = 'e' AND e.oid IN (t.oid, t.typelem)
            WHERE a.attrelid = r.oid AND a.attnum > 0 AND NOT a.attisdropped
            ORDER BY a.attnum)
        )::text
        FROM relation r
        """;

    /// <summary>It is a user's table, and neither it nor any of its children is a view or a foreign table.</summary>
    public bool IsPlain { get; init; }

    /// <summary>Row security applies to our role.</summary>
    public bool HidesRows { get; init; }

    /// <summary>Row security applies to its owner, and so perhaps to the writes of a migration.</summary>
    public bool ForcesRowSecurity { get; init; }

    /// <inheritdoc cref="DeployedTable.HasInheritors"/>
    public bool HasInheritors { get; init; }

    /// <inheritdoc cref="DeployedTable.Reactions"/>
    public IReadOnlyList<string> Reactions { get; init; } = [];

    public IReadOnlyList<TableTrait> Traits { get; init; } = [];

    /// <summary>
    /// A schema that has a table of the same name, and comes before <c>public</c> in the search path of the database or
    /// of the table's owner. Empty if there is none.
    /// </summary>
    public string HiddenBy { get; init; } = "";

    public static LiveTable Read(DeployedName name, string json)
    {
        using var document = JsonDocument.Parse(json);
        var table = document.RootElement;
        var columns = table.GetProperty("columns").EnumerateArray().Select(ReadColumn);
        return new LiveTable(name, Text(table, "oid"), [.. columns])
        {
            IsPlain = IsTrue(table, "isPlain"),
            HidesRows = IsTrue(table, "hidesRows"),
            ForcesRowSecurity = IsTrue(table, "forcesRowSecurity"),
            HasInheritors = IsTrue(table, "hasInheritors"),
            Reactions = Texts(table, "reactions"),
            Traits = [.. table.GetProperty("traits").EnumerateArray().Select(ReadTrait)],
            HiddenBy = Text(table, "hiddenBy"),
        };
    }

    private static TableTrait ReadTrait(JsonElement trait) =>
        new(System.Enum.Parse<TraitKind>(Text(trait, "kind")), Text(trait, "text"));

    private static LiveColumn ReadColumn(JsonElement column)
    {
        var enumName = Text(column, "enumName");
        return new LiveColumn(Text(column, "name"), Text(column, "type"), IsTrue(column, "isNotNull"))
        {
            BehavesAs = column.GetProperty("behavesAs").GetString(),
            IsRow = IsTrue(column, "isRow"),
            Enum = enumName == "" ? null : new DeployedName(Text(column, "enumSchema"), enumName),
            Labels = Texts(column, "labels"),
        };
    }

    private static bool IsTrue(JsonElement parent, string name) => parent.GetProperty(name).GetBoolean();

    private static string Text(JsonElement parent, string name) => parent.GetProperty(name).GetString() ?? "";

    private static List<string> Texts(JsonElement parent, string name) =>
        [.. parent.GetProperty(name).EnumerateArray().Select(item => item.GetString() ?? "")];
}
