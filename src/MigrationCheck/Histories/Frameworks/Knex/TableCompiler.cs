using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <param name="Sql">Each of its parts knows the call that it comes from.</param>
internal sealed record TableStatement(TextValue Sql, bool IsCertain);

/// <summary>
/// Writes the statements of one table block. Whatever the order of the calls, Knex sends enums first, then new
/// columns, altered columns, comments on columns, and at last the other changes.
/// </summary>
internal sealed class TableCompiler(KnexFrontEnd knex, TableBuilder table)
{
    private readonly List<TableStatement> _statements = [];
    private readonly TableChanges _changes = new(knex, table);

    private string Alter => $"alter table {_changes.Table}";

    public List<TableStatement> Compile()
    {
        foreach (var column in table.Columns)
        {
            Add(column, ColumnTypes.CreateEnum(column.Definition, table.Schema));
        }

        var added = table.Columns.FindAll(column => column.Alteration is null);
        var surelyAdded = added.FindAll(column => column.IsCertain && !TextValue.HasHole(Definition(column)));
        var inlined = table.IsNew ? CreateTable(surelyAdded) : AddColumns(surelyAdded);

        // These get statements of their own, so that the other columns stay known.
        added.Except(surelyAdded).ToList().ForEach(column => Add(column, $"{Alter} add column {Definition(column)}"));
        table.Columns.Except(added).ToList().ForEach(AlterColumn);
        table.Columns.ForEach(CommentOn);
        foreach (var change in table.Changes.Except(inlined))
        {
            Add(change.Call.Place, _changes.Statement(change), change.IsCertain);
        }

        return _statements;
    }

    private static TextPiece At(Place place, string sql) => new(sql, place);

    private void Add(ColumnBuilder column, string? sql) => Add(column.Place, sql, column.IsCertain);

    private void Add(Place place, string? sql, bool isCertain)
    {
        if (sql is not null)
        {
            _statements.Add(new TableStatement(new TextValue([At(place, sql)]), isCertain));
        }
    }

    /// <returns>The changes that became a part of the statement.</returns>
    private List<TableChange> CreateTable(List<ColumnBuilder> columns)
    {
        var opening = table.Opening;
        var items = columns.ConvertAll(column => At(column.Place, Definition(column)));
        if (opening.Name == "createTableLike")
        {
            items.Insert(0, At(opening.Place, $"like {_changes.Qualified(opening[1])} including all"));
        }

        var areAllColumnsHere = columns.Count == table.Columns.Count && opening.Name != "createTableLike";
        var keys = table.Changes.FindAll(change => change is { Call.Name: "primary", IsCertain: true });
        var checks = table.Changes.FindAll(change => change is { Call.Name: "check", IsCertain: true });
        List<TableChange> constraints = areAllColumnsHere ? [.. keys.Take(1), .. checks] : [];
        items.AddRange(constraints.Select(change => At(change.Call.Place, _changes.Constraint(change.Call))));

        var command = opening.Name == "createTableIfNotExists" ? "create table if not exists" : "create table";
        var parents = table.Changes.FindAll(change => change is { Call.Name: "inherits", IsCertain: true });
        var inherits = parents is [.., var parent] ? $" inherits ({knex.Name(parent.Call[0])})" : "";
        var start = At(opening.Place, $"{command} {_changes.Table} (");
        var sql = new TextValue([start, .. WithCommas(items), At(opening.Place, $"){inherits}")]);
        _statements.Add(new TableStatement(sql, IsCertain: true));

        // Knex ignores every primary key of a new table but the first.
        return [.. constraints, .. keys.Skip(1), .. parents];
    }

    private List<TableChange> AddColumns(List<ColumnBuilder> columns)
    {
        if (columns.Count > 0)
        {
            var actions = columns.ConvertAll(column => At(column.Place, $"add column {Definition(column)}"));
            var sql = new TextValue([At(columns[0].Place, $"{Alter} "), .. WithCommas(actions)]);
            _statements.Add(new TableStatement(sql, IsCertain: true));
        }

        return [];
    }

    private string TypeOf(ColumnBuilder column)
    {
        var definition = column.Definition;
        var type = ColumnTypes.Of(knex, definition, table.Schema);
        var mayBeKey = column.IsIncrements || definition.Name == "uuid";
        if (!mayBeKey || table.Changes.Exists(change => change.Call.Name == "primary"))
        {
            return type;
        }

        // An object of options takes the place of the defaults, so without primaryKey it means false.
        var isKeyByDefault = column.IsIncrements && !definition.Has(1);
        var isKey = ColumnTypes.Option(definition[1], "primaryKey");
        return Words(type, ColumnTypes.Choose(isKey, isKeyByDefault, "primary key", ""));
    }

    private string Definition(ColumnBuilder column)
    {
        var start = $"{knex.Name(column.Name)} {TypeOf(column)}";
        var unknown = column.HasUnknownPart ? TextValue.Hole : null;
        if (column.IsIncrements)
        {
            return Words(start, unknown);
        }

        var checks = column.Checks.Values.Select(call => ColumnCheck.Read(knex, column, call).Constraint);
        var required = column.IsRequired ? "not null" : null;
        var byDefault = column.Default is null ? null : $"default {column.Default}";
        return Words([start, required, byDefault, .. checks, unknown]);
    }

    /// <summary>
    /// The definition replaces the old one, so a default or NOT NULL that it does not repeat is lost.
    /// </summary>
    private void AlterColumn(ColumnBuilder column)
    {
        var name = knex.Name(column.Name);
        var alter = $"{Alter} alter column {name}";
        var altersNullable = BuilderFrontEnd.Flag(column.Alteration!.Read("alterNullable"), fallback: true);
        var altersType = BuilderFrontEnd.Flag(column.Alteration.Read("alterType"), fallback: true);
        if (column.HasUnknownPart || altersNullable is null || altersType is null)
        {
            Add(column, $"{alter} {TextValue.Hole}");
            return;
        }

        var type = TypeOf(column);
        var cast = column.Definition.Name is "enu" or "enum" ? "::text::" : "::";
        Add(column, $"{alter} drop default");
        Add(column, altersNullable.Value ? $"{alter} drop not null" : null);
        Add(column, altersType.Value ? $"{alter} type {type} using ({name}{cast}{type})" : null);
        Add(column, column.Default is null ? null : $"{alter} set default {column.Default}");
        Add(column, altersNullable.Value && column.IsRequired ? $"{alter} set not null" : null);
        AddChecks(column);
    }

    private void AddChecks(ColumnBuilder column)
    {
        var unnamedCount = 0;
        foreach (var check in column.Checks.Values.Select(call => ColumnCheck.Read(knex, column, call)))
        {
            unnamedCount += check.Name is null ? 1 : 0;
            var name = check.Name ?? $"{Text(table.Opening[0])}_{Text(column.Name)}_{unnamedCount}";
            Add(column, $"{Alter} add {(check with { Name = name }).Constraint}");
        }
    }

    private void CommentOn(ColumnBuilder column)
    {
        if (column.Comment is { } comment)
        {
            var text = comment.IsNull ? "NULL" : Quoted(Text(comment).Replace("''", "'", StringComparison.Ordinal));
            Add(column, $"comment on column {_changes.Table}.{knex.Name(column.Name)} is {text}");
        }
    }
}
