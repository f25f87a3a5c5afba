using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Copies into a new table what <c>LIKE source INCLUDING ...</c> asks for.</summary>
internal static class LikeClauses
{
    public static void Apply(WritableStep step, Table table, LikeClause like)
    {
        switch (step.Catalog.FindRelation(like.Source))
        {
            case Table source when source != table:
                CopyTable(step, table, source, like);
                break;
            case View { Columns: { } columns }:
                foreach (var column in columns)
                {
                    ColumnCreation.Create(step, table, column.Name, column.Type);
                }

                break;
            default:
                table.HasUnknownParts = true;
                break;
        }
    }

    private static void CopyTable(WritableStep step, Table table, Table source, LikeClause like)
    {
        table.HasUnknownParts |= !step.Catalog.KnowsAllParts(source);
        foreach (var original in source.Columns)
        {
            CopyColumn(step, table, original, like);
        }

        if (like.Generated)
        {
            CopyGenerationExpressions(step, table, source);
        }

        if (like.Constraints)
        {
            foreach (var check in source.Constraints.Where(constraint => constraint.Check is not null))
            {
                ConstraintChanges.Copy(step, check, table);
            }
        }

        if (like.Indexes)
        {
            foreach (var index in source.Indexes)
            {
                IndexChanges.Copy(step, index, table);
            }
        }
    }

    private static void CopyColumn(WritableStep step, Table table, Column original, LikeClause like)
    {
        var column = table.FindColumn(original.Name)
            ?? ColumnCreation.Create(step, table, original.Name, original.Type);
        column.IsLocal = true;
        column.Collation = original.Collation;
        ColumnProperties.SetDefault(step, column, like.Defaults ? original.Default?.Value : null);
        if (original.NotNull is { } notNull)
        {
            NotNullChanges.Require(step, column, notNull.Name);
        }

        if (like.Identity && original.IsIdentity)
        {
            ColumnProperties.MakeIdentity(step, column, sequenceName: null);
            column.IsAlwaysIdentity = original.IsAlwaysIdentity;
        }
    }

    private static void CopyGenerationExpressions(WritableStep step, Table table, Table source)
    {
        foreach (var original in source.Columns)
        {
            if (original.Generated is { } expression)
            {
                ColumnProperties.SetGenerated(step, Step.ColumnOf(table, original.Name), expression.For(table));
            }
        }
    }
}
