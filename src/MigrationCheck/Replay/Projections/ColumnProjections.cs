using MigrationCheck.Parsing.Outlines;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Projections;

/// <summary>Works out the values that a change of the schema gives to the existing rows.</summary>
internal static class ColumnProjections
{
    /// <summary>The column that the step gives new values; null when it leaves all as they are.</summary>
    public static (string Column, SqlPiece Value)? Of(Step step, Table table) =>
        step.Operation switch
        {
            AddColumn add => (add.Definition.Name, InitialValue(step, table, add)),
            RenameColumn rename => (rename.NewName, SqlPiece.Column(rename.Column)),
            AlterType change => (change.Column, ConvertedValue(step, table, change)),
            SetGenerated { Expression: not null } set => (set.Column, SqlPiece.Unknown),
            DropColumn drop => (drop.Column, DroppedValue(step, drop)),
            _ => null,
        };

    /// <summary>The query of CREATE TABLE AS.</summary>
    public static SqlPiece QueryOf(Step step)
    {
        var statement = step.Site.Statement;
        var writesRows = statement.Operations.Any(operation => operation is DataOperation);
        if (step.Text is null || writesRows || statement.Text.After("as"u8) is not { } query)
        {
            return SqlPiece.Unknown;
        }

        var isCreate = statement.Text.Find("create"u8)?.Start == statement.Text.Span.Start;
        return isCreate && SqlOutline.Of(query) is { } outline
            ? new PieceReader(step, outline, table: null).Read(query)
            : SqlPiece.Unknown;
    }

    /// <summary>What a column that is being added holds in the existing rows.</summary>
    public static SqlPiece InitialValue(Step step, Table table, AddColumn add)
    {
        var definition = add.Definition;
        var mayExist = add.IfNotExists && !step.Catalog.KnowsAllParts(table);
        if (definition is not { Type: { } typeName, IsIdentity: false, Collation: null } || mayExist)
        {
            return SqlPiece.Unknown;
        }

        if (Builtins.SerialBase(typeName) is not null)
        {
            return SqlPiece.Unknown;
        }

        var type = step.Catalog.Resolve(typeName);
        var expression = definition.Generated ?? definition.Default ?? type.Default?.Written;
        var value = expression is null ? SqlPiece.Text("NULL") : PieceReader.Expression(step, expression, table);
        return value.As(PieceReader.Spell(step, type));
    }

    private static SqlPiece ConvertedValue(Step step, Table table, AlterType change)
    {
        var value = change.Using is { } expression
            ? PieceReader.Expression(step, expression, table)
            : SqlPiece.Column(change.Column);

        // All USING clauses of one statement see the values from before it.
        var others = step.Site.Statement.Operations.OfType<AlterType>().Where(other => other.Column != change.Column);
        var readsOtherChange = others.Any(other => value.Reads.Contains(other.Column));
        var hasCollation = step.Text?.Find("collate"u8) is not null || step.Column?.Collation is not null;
        return readsOtherChange || hasCollation
            ? SqlPiece.Unknown
            : value.As(PieceReader.Spell(step, step.Catalog.Resolve(change.Type)));
    }

    // A USING clause of the same statement may still read the column.
    private static SqlPiece DroppedValue(Step step, DropColumn drop) =>
        step.Site.Statement.Operations.Any(operation => operation is AlterType)
            ? SqlPiece.Column(drop.Column)
            : SqlPiece.Unknown;
}
