using MigrationCheck.Histories.Frameworks.Django.Expressions;
using MigrationCheck.Histories.Frameworks.Django.Models;
using static MigrationCheck.Histories.Frameworks.Django.Models.DjangoNames;

namespace MigrationCheck.Histories.Frameworks.Django.Editing;

/// <summary>Adds and drops constraints and indexes.</summary>
internal sealed class KeyEditor(Sender sender)
{
    public const string Deferrable = " DEFERRABLE INITIALLY DEFERRED";
    private const string PatternSuffix = "_like";

    public void AddUnique(string table, IReadOnlyList<string> columns) =>
        AddConstraint(table, columns, "_uniq", $"UNIQUE ({QuoteAll(columns)})");

    public void AddPrimaryKey(Column column) =>
        AddConstraint(column.Table, [column.Name], "_pk", $"PRIMARY KEY ({Quote(column.Name)})");

    public void AddPositiveCheck(Column column) =>
        AddConstraint(column.Table, [column.Name], "_check", $"CHECK ({Quote(column.Name)} >= 0)");

    /// <param name="suffix">Null for the usual one, which names the target.</param>
    public void AddForeignKey(Column column, string? suffix = null) => Run(ForeignKeyOf(column, suffix));

    public void DeferForeignKey(Column column) => sender.Defer(ForeignKeyOf(column, suffix: null));

    public void DeferUnique(string table, IReadOnlyList<string> columns) =>
        sender.Defer(new Deferred(table, columns, key => AddUnique(key.Table, key.Columns)));

    public void AddIndex(string table, IReadOnlyList<string> columns, string suffix, string operatorClass = "")
    {
        var name = ForKey(table, columns, suffix);
        sender.Send($"CREATE INDEX {Quote(name)} ON {Quote(table)} ({QuoteAll(columns)}{operatorClass})");
    }

    public void DeferIndex(string table, IReadOnlyList<string> columns, string suffix, string operatorClass = "") =>
        sender.Defer(
            new Deferred(table, columns, index => AddIndex(index.Table, index.Columns, suffix, operatorClass))
        );

    /// <summary>The indexes that a new column gets without being asked.</summary>
    public void DeferIndexes(Column column)
    {
        if (column.HasPlainIndex)
        {
            DeferIndex(column.Table, [column.Name], suffix: "");
        }

        if (PatternClassOf(column) is { } operatorClass)
        {
            DeferIndex(column.Table, [column.Name], PatternSuffix, operatorClass);
        }

        if (column.Field.HasSpatialIndex)
        {
            var name = ForKey(column.Table, [column.Name], "_id");
            var index = new Definition(name, IsIndex: true, "USING gist ", "") { Columns = [column.Name], Keys = [""] };
            Defer(column.Table, index);
        }
    }

    public void AddPatternIndex(Column column)
    {
        if (PatternClassOf(column) is { } operatorClass)
        {
            AddIndex(column.Table, [column.Name], PatternSuffix, operatorClass);
        }
    }

    public void DropPatternIndex(string table, string column) => DropIndex(ForKey(table, [column], PatternSuffix));

    public void Add(string table, Definition definition, bool concurrently = false, bool skipsValidation = false)
    {
        var name = Quote(definition.Name);
        if (definition.IsIndex)
        {
            var kind = (definition.IsUnique ? "UNIQUE INDEX" : "INDEX") + (concurrently ? " CONCURRENTLY" : "");
            sender.Send($"CREATE {kind} {name} ON {Quote(table)} {definition.Sql}");
        }
        else
        {
            sender.Alter(table, $"ADD CONSTRAINT {name} {definition.Sql}{(skipsValidation ? " NOT VALID" : "")}");
        }
    }

    public void Defer(string table, Definition definition) =>
        sender.Defer(
            new Deferred(table, definition.Columns, index =>
                Add(index.Table, definition with { Columns = index.Columns })
            )
            {
                Name = definition.Name,
            }
        );

    public void DropIndex(string name, bool concurrently = false)
    {
        sender.CancelDeferred(waiting => waiting.Name == name);
        sender.Send($"DROP INDEX {(concurrently ? "CONCURRENTLY " : "")}IF EXISTS {Quote(name)}");
    }

    public void DropConstraint(string table, FoundKey key) =>
        sender.Alter(table, $"DROP CONSTRAINT {(key.IsSure ? "" : "IF EXISTS ")}{Quote(key.Name)}");

    /// <summary>Drops the column's foreign keys, and tells whether there were any.</summary>
    public bool DropForeignKeys(string table, Column column)
    {
        var usualName = column.Target is { } target
            ? ForForeignKey(table, column.Name, target.Table, target.Name)
            : null;
        var keys = Find(table, KeyKind.ForeignKey, [column.Name], usualName);
        foreach (var key in keys)
        {
            if (key.IsSure)
            {
                sender.Send($"SET CONSTRAINTS {Quote(key.Name)} IMMEDIATE");
            }

            DropConstraint(table, key);
        }

        return keys.Count > 0;
    }

    /// <summary>Drops the keys of one kind that the database has on these columns.</summary>
    /// <param name="usualName">Its name if nothing was ever renamed.</param>
    public void Drop(string table, KeyKind kind, IReadOnlyList<string> columns, string usualName) =>
        Find(table, kind, columns, usualName).ForEach(key => Drop(table, kind, key));

    public void Drop(string table, KeyKind kind, FoundKey key)
    {
        if (kind == KeyKind.Index)
        {
            DropIndex(key.Name);
        }
        else
        {
            DropConstraint(table, key);
        }
    }

    /// <summary>The one key that stands for an entry of <c>unique_together</c> or <c>index_together</c>.</summary>
    public FoundKey? FindTogether(string table, KeyKind kind, IReadOnlyList<string> columns)
    {
        var usualName = ForKey(table, columns, kind == KeyKind.Unique ? "_uniq" : "_idx");
        var keys = Find(table, kind, columns, usualName);
        return keys.Count == 0 ? null : keys.MaxBy(key => key.Name == usualName);
    }

    private static void Run(Deferred statement) => statement.Send(statement);

    /// <summary>The operator class of the second index that text gets, so that LIKE can use it.</summary>
    private string? PatternClassOf(Column column)
    {
        var canMatchPatterns = column.Collation is null || !sender.Database.LooseCollations.Contains(column.Collation);
        var isText = column.Type is { Item: null, Name: "varchar" or "text" };
        return column.HasAnyIndex && isText && canMatchPatterns ? $" {column.Type.Name}_pattern_ops" : null;
    }

    private List<FoundKey> Find(string table, KeyKind kind, IReadOnlyList<string> columns, string? usualName)
    {
        var keys = sender.Database.Find(table, kind, columns);
        var mayBeUnlisted = !sender.Database.IsComplete(table) && !columns.Any(name => sender.HasDeferred(table, name));
        return keys.Count == 0 && mayBeUnlisted && usualName is not null ? [new(usualName, IsSure: false)] : keys;
    }

    private void AddConstraint(string table, IReadOnlyList<string> columns, string suffix, string sql) =>
        sender.Alter(table, $"ADD CONSTRAINT {Quote(ForKey(table, columns, suffix))} {sql}");

    private Deferred ForeignKeyOf(Column column, string? suffix)
    {
        return new Deferred(column.Table, [column.Name], Send)
        {
            TargetTable = column.Target?.Table,
            TargetColumn = column.Target?.Name,
        };

        void Send(Deferred key)
        {
            var name = suffix is null
                ? ForForeignKey(key.Table, key.Columns[0], key.TargetTable!, key.TargetColumn!)
                : ForKey(key.Table, key.Columns, suffix);
            var target = $"{Quote(key.TargetTable!)} ({Quote(key.TargetColumn!)}){column.Field.Relation?.OnDelete}";
            var definition = $"FOREIGN KEY ({QuoteAll(key.Columns)}) REFERENCES {target}{Deferrable}";
            sender.Alter(key.Table, $"ADD CONSTRAINT {Quote(name)} {definition}");
        }
    }
}
