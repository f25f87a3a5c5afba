using MigrationCheck.Histories.Frameworks.Django.Expressions;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using static MigrationCheck.Histories.Frameworks.Django.Models.DjangoNames;

namespace MigrationCheck.Histories.Frameworks.Django.Editing;

/// <summary>Creates, renames and drops tables and columns, as Django's schema editor does.</summary>
internal sealed class TableEditor(Sender sender, Tables tables, FieldReader fields, Release release)
{
    public Sender Sender { get; } = sender;

    public KeyEditor Keys { get; } = new(sender);

    public Release Release { get; } = release;

    public void CreateTable(Model model, string? comment = null)
    {
        var table = tables.NameOf(model);
        var definitions = model.Definitions.OrderBy(entry => entry.Key, StringComparer.Ordinal);
        var written = definitions.Select(entry => DefinitionOf(model, entry.Key, entry.Value)).ToList();
        var inline = written.FindAll(definition => !definition.IsIndex && !definition.HasHole);
        var constraints = inline.ConvertAll(definition => $"CONSTRAINT {Quote(definition.Name)} {definition.Sql}");
        if (model.Fields.Find(field => field.KeyParts is not null)?.KeyParts is { } parts)
        {
            constraints.Add($"PRIMARY KEY ({QuoteAll(ColumnNames(model, parts))})");
        }

        foreach (var together in model.UniqueTogether)
        {
            Keys.DeferUnique(table, ColumnNames(model, together));
        }

        Create(table, tables.ColumnsOf(model), constraints, model);
        if (comment is not null)
        {
            CommentOnTable(table, comment);
        }

        foreach (var together in model.IndexTogether)
        {
            Keys.DeferIndex(table, ColumnNames(model, together), "_idx");
        }

        foreach (var definition in written.Except(inline))
        {
            Keys.Defer(table, definition);
        }

        tables.JoinTablesOf(model).ForEach(CreateJoinTable);
    }

    public void DropTable(Model model)
    {
        tables.JoinTablesOf(model).ForEach(join => DropTable(join.Name));
        DropTable(tables.NameOf(model));
    }

    public void RenameTable(string table, string newName)
    {
        if (table == newName)
        {
            return;
        }

        Sender.Alter(table, $"RENAME TO {Quote(newName)}");
        Sender.RenameInDeferred(table, newName);
    }

    public void CommentOnTable(string table, string comment) =>
        Sender.Send($"COMMENT ON TABLE {Quote(table)} IS {Identifier.QuoteLiteral(comment)}");

    public void CommentOn(Column column)
    {
        var comment = Identifier.QuoteLiteral(column.Field.Comment ?? "");
        Sender.Send($"COMMENT ON COLUMN {Quote(column.Table)}.{Quote(column.Name)} IS {comment}");
    }

    public void AddField(Model model, Field field)
    {
        if (tables.JoinTableOf(model, field) is { } join)
        {
            CreateJoinTable(join);
        }
        else if (field.HasColumn)
        {
            AddColumn(tables.ColumnOf(model, field), model);
        }
    }

    public void RemoveField(Model model, Field field)
    {
        if (tables.JoinTableOf(model, field) is { } join)
        {
            DropTable(join.Name);
        }
        else if (field.HasColumn)
        {
            DropColumn(tables.ColumnOf(model, field));
        }
    }

    /// <summary>An index or constraint as SQL. One that is not understood has a hole for its keys.</summary>
    public Definition DefinitionOf(Model model, string name, Value value)
    {
        List<string> missingFields = [];
        if (new DefinitionWriter(WriterFor(model, missingFields)).Write(value) is { } definition)
        {
            missingFields.ForEach(field => NoteMissingField(model, field));
            return definition;
        }

        var isIndex = DefinitionWriter.Read(value) is { } made && DefinitionWriter.IsIndex(made);
        return new Definition(name, isIndex, isIndex ? "" : "CHECK ", Ending: "") { Keys = [Sender.Hole] };
    }

    public List<string> ColumnNames(Model model, IEnumerable<string> fieldNames) =>
        [.. fieldNames.Select(name => ColumnName(model, name))];

    /// <summary>The field's <c>db_default</c> as SQL.</summary>
    public string? DatabaseDefaultOf(Column column)
    {
        if (column.Field.DbDefault is not { } value)
        {
            return null;
        }

        var writer = new ExpressionWriter(_ => null, fields);
        var sql = writer.Operand(value, column.Type);
        if (writer.IsWhole)
        {
            return sql.EndsWith(')') ? $"({sql})" : sql;
        }

        Sender.Unknown($"the db_default of {column.Field.Name}", Reach.Nothing);
        return Literals.Computed(column.Type);
    }

    public void NoteMissingField(Model model, string name) =>
        Sender.NoteMissingField(model.Key, tables.NameOf(model), name);

    private string ColumnName(Model model, string field)
    {
        if (!tables.Lacks(model, field))
        {
            return tables.Find(model, field)?.Name ?? Sender.Hole;
        }

        NoteMissingField(model, field);
        return field;
    }

    /// <summary>A field that the model lacks is written as a column, so that the SQL fails as Django does.</summary>
    /// <param name="missingFields">Collects the names of such fields.</param>
    private ExpressionWriter WriterFor(Model model, List<string> missingFields)
    {
        return new ExpressionWriter(FindOrAssume, fields);

        Column? FindOrAssume(string name)
        {
            if (!tables.Lacks(model, name))
            {
                return tables.Find(model, name);
            }

            missingFields.Add(name);
            return tables.ColumnOf(model, new Field(name, FieldType.Unknown(name)));
        }
    }

    private void CreateJoinTable(JoinTable join)
    {
        Keys.DeferUnique(join.Name, [join.Source.Name, join.Target.Name]);
        Create(join.Name, [join.Id, join.Source, join.Target], constraints: [], model: null);
    }

    private void Create(string table, List<Column> columns, List<string> constraints, Model? model)
    {
        var elements = columns.Select(column => Declare(column, model, fillValue: null)).Concat(constraints);
        Sender.Send($"CREATE TABLE {Quote(table)} ({string.Join(", ", elements)})");
        columns.ForEach(FinishColumn);
        columns.FindAll(column => column.HasForeignKey).ForEach(Keys.DeferForeignKey);
        columns.ForEach(Keys.DeferIndexes);
    }

    private void DropTable(string table)
    {
        Sender.Send($"DROP TABLE {Quote(table)} CASCADE");
        Sender.CancelDeferred(waiting => waiting.Table == table || waiting.TargetTable == table);
    }

    // Django keeps defaults in Python. It lends one to the database only to fill the rows that exist.
    private void AddColumn(Column column, Model model)
    {
        var fillValue = column.Field.DbDefault is null ? column.Field.FillValue : null;
        var declaration = Declare(column, model, fillValue);
        if (column is { HasForeignKey: true, Target: { } target })
        {
            var name = ForForeignKey(column.Table, column.Name, target.Table, target.Name);
            var reference = $"{Quote(target.Table)}({Quote(target.Name)}){column.Field.Relation?.OnDelete}";
            var key = $"CONSTRAINT {Quote(name)} REFERENCES {reference}{KeyEditor.Deferrable}";
            var schema = Identifier.Parse(Quote(column.Table)).Schema is { } given ? $"{Quote(given)}." : "";
            Sender.Alter(column.Table, $"ADD COLUMN {declaration} {key}");
            Sender.Send($"SET CONSTRAINTS {schema}{Quote(name)} IMMEDIATE");
        }
        else
        {
            Sender.Alter(column.Table, $"ADD COLUMN {declaration}");
        }

        if (fillValue is not null)
        {
            Sender.Alter(column.Table, $"ALTER COLUMN {Quote(column.Name)} DROP DEFAULT");
        }

        FinishColumn(column);
        Keys.DeferIndexes(column);
    }

    private void DropColumn(Column column)
    {
        if (column.Target is not null)
        {
            Keys.DropForeignKeys(column.Table, column);
        }

        Sender.Alter(
            column.Table,
            $"DROP COLUMN {Quote(column.Name)}{(Release.DropsColumnsWithCascade ? " CASCADE" : "")}"
        );
        Sender.CancelDeferred(waiting => waiting.Mentions(column.Table, column.Name));
    }

    private string Declare(Column column, Model? model, string? fillValue)
    {
        var field = column.Field;
        var isSerial = column.Type.IsAutomatic && !Release.UsesIdentity;
        var defaultValue = DatabaseDefaultOf(column) ?? fillValue;
        var uniqueness = field.IsUnique ? "UNIQUE" : null;
        var nullability = field.IsNullable ? "NULL" : "NOT NULL";
        string?[] parts =
        [
            Quote(column.Name),
            isSerial ? column.Type.SerialName : column.Type.Sql,
            column.Collation is { } collation ? $"COLLATE {Quote(collation)}" : null,
            defaultValue is null ? null : $"DEFAULT {defaultValue}",
            field.Generated is not null && model is not null ? Generation(field, model) : nullability,
            field.IsPrimaryKey ? "PRIMARY KEY" : uniqueness,
            column.Type.IsPositive ? $"CHECK ({Quote(column.Name)} >= 0)" : null,
            column.Type.IsAutomatic && !isSerial ? "GENERATED BY DEFAULT AS IDENTITY" : null,
        ];
        return string.Join(' ', parts.OfType<string>());
    }

    private string Generation(Field field, Model model)
    {
        List<string> missingFields = [];
        var writer = WriterFor(model, missingFields);
        var expression = writer.Argument(field.Generated);
        if (writer.IsWhole)
        {
            missingFields.ForEach(name => NoteMissingField(model, name));
            return $"GENERATED ALWAYS AS ({expression}) {(field.IsStored ? "STORED" : "VIRTUAL")}";
        }

        Sender.Unknown($"the expression of the generated field {field.Name}", Reach.Rows);
        return "NULL";
    }

    /// <summary>Sends what could not be part of the column's declaration.</summary>
    private void FinishColumn(Column column)
    {
        if (column.Field.Comment is not null)
        {
            CommentOn(column);
        }

        if (column.Field.HasUnknownTarget)
        {
            Sender.Unknown($"the model that {column.Field.Name} points at", Reach.NewObjects);
        }
    }
}
