using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>Adds, drops and changes the columns of one table as TypeORM does.</summary>
internal sealed class ColumnCommands(TableSql table)
{
    public void Add(OptionsObject column)
    {
        var name = TableSql.NameOf(column);
        var definition = table.Column(column);
        table.CreateEnumIfMissing(column);
        table.Alter($"ADD COLUMN {definition}");
        if (column.Flag("isPrimary"))
        {
            ReplacePrimaryKey(key => [.. key, name], column.Text("primaryKeyConstraintName"));
        }

        if (column.Flag("isUnique"))
        {
            table.Alter($"ADD {table.Unique(name)}");
        }

        table.CommentOn(column);
    }

    /// <summary>The column's enum type goes with it, even if another column still has that type.</summary>
    public void Drop(string name, bool ifExists)
    {
        var type = table.Known?.Column(name) is { IsSure: true } known ? known.Type?.Name : null;
        if (
            table.Known?.PrimaryKey is { IsSure: true, Columns: { Count: > 1 } keyColumns }
            && keyColumns.Contains(name)
        )
        {
            ReplacePrimaryKey(key => key.FindAll(column => column != name));
        }

        table.Alter($"DROP COLUMN {(ifExists ? "IF EXISTS " : "")}{Identifier.Quote(name)}");
        if (type is { } dropped && table.Schema.IsEnum(dropped.Name))
        {
            table.Send($"DROP TYPE {Identifier.Quote(dropped)}");
        }
    }

    /// <param name="change">Gives the columns of the new key for those of the old one. Either may be empty.</param>
    public void ReplacePrimaryKey(Func<List<string>, List<string>> change, string? newName = null)
    {
        if (table.Known is not { } known || (known.PrimaryKey is null && !known.IsComplete))
        {
            throw new UnreadableCallException();
        }

        var old = known.PrimaryKey;
        var columns = change(old?.Columns ?? []);
        var hasOwnName = old is not null && old.Name != table.Names.PrimaryKey(old.Columns);
        if (old is not null)
        {
            table.DropConstraint(old.Name);
        }

        if (columns.Count > 0)
        {
            table.Alter($"ADD {table.PrimaryKey(columns, hasOwnName ? old!.Name : newName)}");
        }
    }

    /// <summary>Each of the two is a column or its name.</summary>
    public void Change(Value? from, Value? to)
    {
        var oldName = TableObjects.PartName(from) ?? TextValue.Hole;
        if (to?.AsString is { } newName)
        {
            new Renames(table).RenameColumn(oldName, newName);
            return;
        }

        var wanted = TableObjects.Options(to);
        var old = from?.AsString is null ? TableObjects.Options(from) : Load(oldName);
        if (old is null || MustBeReplaced(old, wanted))
        {
            Drop(oldName, ifExists: false);
            Add(wanted);
            return;
        }

        if (oldName != TableSql.NameOf(wanted))
        {
            new Renames(table).RenameColumn(oldName, TableSql.NameOf(wanted));
        }

        ChangeInPlace(old, wanted);
    }

    /// <summary>Types are compared as text, so "varchar" differs from the "character varying" of the catalog.</summary>
    private static bool MustBeReplaced(OptionsObject old, OptionsObject wanted)
    {
        var isStored = wanted.Text("generatedType") == "STORED";
        return Differ(old, wanted, "type")
            || Differ(old, wanted, "length")
            || old.Flag("isArray") != wanted.Flag("isArray")
            || (isStored && Differ(old, wanted, "asExpression"));
    }

    private static bool Differ(OptionsObject old, OptionsObject wanted, string key)
    {
        if (TextValue.HasHole($"{old.Text(key)}{wanted.Text(key)}"))
        {
            throw new UnreadableCallException();
        }

        return old.Text(key) != wanted.Text(key);
    }

    /// <summary>Null when the table surely has no such column.</summary>
    private OptionsObject? Load(string name)
    {
        if (table.Known is { } known && known.Column(name) is { IsSure: true } column)
        {
            return new OptionsObject(LoadedTables.Column(table.Schema, known, column));
        }

        return table.Schema.HasColumn(table.Name, name) == false ? null : throw new UnreadableCallException();
    }

    private void ChangeInPlace(OptionsObject old, OptionsObject wanted)
    {
        var name = TableSql.NameOf(wanted);
        if (Differ(old, wanted, "generatedType"))
        {
            throw new UnreadableCallException();
        }

        string[] modifiers = ["precision", "scale", "spatialFeatureType", "srid", "collation"];
        if (modifiers.Any(key => Differ(old, wanted, key)))
        {
            var collation = wanted.Text("collation") is { } given ? $" COLLATE {Identifier.Quote(given)}" : "";
            AlterColumn(name, $"TYPE {table.Type(wanted)}{collation}");
        }

        var hasLostDefault = TableSql.IsEnum(wanted) && TryReplaceEnum(old, wanted);
        if (old.Flag("isNullable") != wanted.Flag("isNullable"))
        {
            AlterColumn(name, wanted.Flag("isNullable") ? "DROP NOT NULL" : "SET NOT NULL");
        }

        table.CommentOn(wanted);
        ChangeKeys(old, wanted);
        ChangeGeneration(old, wanted);
        if (hasLostDefault || old.Text("default") != wanted.Text("default"))
        {
            AlterColumn(name, wanted.Text("default") is { } value ? $"SET DEFAULT {value}" : "DROP DEFAULT");
        }
    }

    /// <summary>Makes a new type and casts the column to it. False when the labels and the name stay.</summary>
    private bool TryReplaceEnum(OptionsObject old, OptionsObject wanted)
    {
        var keepsLabels = old["enum"] == wanted["enum"] || old.Texts("enum").SequenceEqual(wanted.Texts("enum"));
        if (keepsLabels && !Differ(old, wanted, "enumName"))
        {
            return false;
        }

        var name = TableSql.NameOf(wanted);
        var oldType = old.Text("enumName") ?? table.Names.Enum(name);
        var labels = wanted.Texts("enum");
        table.Send($"ALTER TYPE {table.Beside(oldType)} RENAME TO {Identifier.Quote($"{oldType}_old")}");
        table.Send(EnumTypes.Create(table.Beside(table.EnumNameOf(wanted)), labels));
        if (old["default"] is not null)
        {
            AlterColumn(name, "DROP DEFAULT");
        }

        AlterColumn(name, $"TYPE {table.Type(wanted)} USING {Identifier.Quote(name)}::text::{table.Type(wanted)}");
        table.Send($"DROP TYPE {table.Beside($"{oldType}_old")}");
        return old["default"] is not null;
    }

    private void ChangeKeys(OptionsObject old, OptionsObject wanted)
    {
        var name = TableSql.NameOf(wanted);
        if (old.Flag("isPrimary") != wanted.Flag("isPrimary"))
        {
            ReplacePrimaryKey(key => wanted.Flag("isPrimary") ? [.. key, name] : key.FindAll(column => column != name));
        }

        if (wanted.Flag("isUnique") && !old.Flag("isUnique"))
        {
            table.Alter($"ADD {table.Unique(name)}");
        }
        else if (old.Flag("isUnique") && !wanted.Flag("isUnique"))
        {
            var key = table.Known?.Constraints.Find(key =>
                key.Kind == ConstraintKind.Unique && key.Columns.SequenceEqual([name])
            );
            table.DropConstraint(key?.Name ?? TextValue.Hole);
        }
    }

    private void ChangeGeneration(OptionsObject old, OptionsObject wanted)
    {
        var isGenerated = wanted.Flag("isGenerated");
        if (old.Flag("isGenerated") == isGenerated)
        {
            return;
        }

        var name = TableSql.NameOf(wanted);
        var sequence = table.Beside(table.Names.Sequence(name));
        switch ((isGenerated ? wanted : old).Text("generationStrategy"))
        {
            case "uuid":
                AlterColumn(name, isGenerated ? $"SET DEFAULT {table.UuidFunction}" : "DROP DEFAULT");
                break;
            case "increment" when isGenerated:
                table.Send(
                    $"CREATE SEQUENCE IF NOT EXISTS {sequence} OWNED BY {table.Quoted}.{Identifier.Quote(name)}"
                );
                AlterColumn(name, $"SET DEFAULT nextval({Identifier.QuoteLiteral(sequence)})");
                break;
            case "increment":
                AlterColumn(name, "DROP DEFAULT");
                table.Send($"DROP SEQUENCE {sequence}");
                break;
        }
    }

    private void AlterColumn(string name, string action) =>
        table.Alter($"ALTER COLUMN {Identifier.Quote(name)} {action}");
}
