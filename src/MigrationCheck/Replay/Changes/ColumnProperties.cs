using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Sets what one column is made of, along with the dependencies that follow from it.</summary>
internal static class ColumnProperties
{
    public static void SetType(Column column, SqlType? type)
    {
        column.Release(used => used is UserType or Table or View);
        column.Collation = null;
        column.Type = type;
        if (type?.Definition is { } definition)
        {
            column.DependOn(definition);
        }
    }

    public static void SetDefault(WritableStep step, Column column, BoundExpr? value)
    {
        column.Default?.Drop();
        if (value is null)
        {
            return;
        }

        // DEFAULT NULL is stored only where it overrides a domain's default.
        if (value.IsNull && column.Type?.Default is null)
        {
            return;
        }

        column.Default = step.Catalog.Stamp(new ColumnDefault(column, value));
        column.Default.DependOn(value.Needs(step.Catalog));
    }

    public static void SetGenerated(WritableStep step, Column column, BoundExpr? expression)
    {
        column.Release(used => used is Column or Routine);
        column.Generated = expression;
        if (expression is not null)
        {
            column.DependOn(expression.Columns.Select(read => read.Column));
            column.DependOn(expression.Needs(step.Catalog).OfType<Routine>());
        }
    }

    public static void MakeSerial(WritableStep step, Column column)
    {
        var sequence = AddOwnedSequence(step, column, writtenName: null);
        SetDefault(step, column, BoundExpr.NextValue(sequence));
    }

    public static void MakeIdentity(WritableStep step, Column column, QualifiedName? sequenceName)
    {
        column.IsIdentity = true;
        AddOwnedSequence(step, column, sequenceName);
    }

    private static Sequence AddOwnedSequence(WritableStep step, Column owner, QualifiedName? writtenName)
    {
        var schema = owner.Table.Schema;
        var name = writtenName?.Name ?? GeneratedNames.ForRelation(schema, owner.Table.Name, owner.Name, "seq");
        var sequence = step.Catalog.Add(new Sequence(schema, name));
        sequence.DependOn(owner, automatically: true);
        return sequence;
    }
}
