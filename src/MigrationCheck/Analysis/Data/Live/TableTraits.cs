using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>
/// Lists what a table has besides its columns, for the replay and for a database in the same words. Constraints go by
/// their columns, since their generated names depend on the order in which a database got them.
/// </summary>
internal static class TableTraits
{
    /// <summary>The kind and the text of each trait of the relation <c>r</c>.</summary>
    public const string Query = """
        SELECT CASE WHEN conrelid = r.oid THEN 'Constraint' ELSE 'Write' END AS kind,
          CASE contype WHEN 'c' THEN 'a CHECK on' WHEN 'x' THEN 'an exclusion constraint'
            ELSE 'a foreign key of ' || (SELECT relname FROM pg_class WHERE oid = conrelid) END
          || CASE WHEN contype = 'x' THEN '' ELSE ' (' || array_to_string(ARRAY(
            SELECT attname FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY (conkey) AND attnum > 0
            ORDER BY attname), ', ') || ')' END
          || CASE WHEN confdeltype IN ('c', 'n', 'd') THEN ' with an action on delete' ELSE '' END
          || CASE WHEN confupdtype IN ('c', 'n', 'd') THEN ' with an action on update' ELSE '' END AS text
        FROM pg_constraint
        WHERE r.oid IN (conrelid, confrelid) AND contype IN ('c', 'f', 'x') AND conparentid = 0
        UNION ALL
        SELECT 'Constraint', CASE WHEN indpred IS NULL THEN 'a' ELSE 'a partial' END || ' unique index on ('
          || array_to_string(ARRAY(
            SELECT attname FROM pg_attribute WHERE attrelid = r.oid AND attnum = ANY (indkey[0:indnkeyatts - 1])
            ORDER BY attname), ', ') || ')' || CASE WHEN indexprs IS NULL THEN '' ELSE ' and an expression' END
        FROM pg_index WHERE indrelid = r.oid AND indisunique
        UNION ALL
        SELECT 'Write', CASE WHEN attgenerated = '' THEN 'a default for ' ELSE 'a generated column ' END || attname
        FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
        WHERE attrelid = r.oid AND NOT attisdropped
          AND (attidentity <> '' OR attgenerated <> '' OR adbin::text NOT LIKE '%:constisnull true%')
        UNION ALL
        SELECT 'Write', 'the trigger ' || tgname FROM pg_trigger
        WHERE tgrelid = r.oid AND NOT tgisinternal AND tgenabled IN ('O', 'A') AND NOT r.relispartition
        UNION ALL
        SELECT 'Write', 'the parent ' || relname FROM pg_inherits JOIN pg_class ON oid = inhparent
        WHERE inhrelid = r.oid
        UNION ALL
        SELECT 'Partition', 'the partition ' || relname FROM pg_inherits JOIN pg_class ON oid = inhrelid
        WHERE inhparent = r.oid AND relispartition
        UNION ALL
        SELECT 'Name', name FROM (
          SELECT relname FROM pg_index JOIN pg_class ON oid = indexrelid WHERE indrelid = r.oid
          UNION SELECT conname FROM pg_constraint WHERE conrelid = r.oid) AS names (name)
        """;

    public static List<TableTrait> Of(Table table) =>
        [.. Constraints(table), .. UniqueIndexes(table), .. Fillers(table), .. Relatives(table), .. Names(table)];

    /// <summary>The first difference, as the rest of a sentence about the database's table; null if none.</summary>
    /// <param name="isComplete">The history shows all that the table has.</param>
    public static string? Difference(List<TableTrait> expected, List<TableTrait> actual, bool isComplete)
    {
        var certain = expected.FindAll(trait => !trait.IsDoubtful);
        if (certain.Find(trait => Count(certain, trait) > Count(actual, trait)) is { } missing)
        {
            return $"lacks {Words(missing)} that the merged migrations add";
        }

        var extra = actual.Find(trait => Count(actual, trait) > Count(expected, trait));
        return isComplete && extra is not null ? $"has {Words(extra)} that the merged migrations do not add" : null;

        static int Count(List<TableTrait> traits, TableTrait wanted) =>
            traits.Count(trait => trait.Text == wanted.Text);

        static string Words(TableTrait trait) =>
            trait.Kind == TraitKind.Name ? $"an index or constraint {trait.Text}" : trait.Text;
    }

    private static TableTrait Trait(TraitKind kind, string text, CatalogObject source) =>
        new(kind, text) { IsDoubtful = source.IsDoubtful || source.IsAssumed };

    private static string List(IEnumerable<Column> columns) =>
        $"({string.Join(", ", columns.Select(column => column.Name).Distinct().Order(StringComparer.Ordinal))})";

    private static IEnumerable<TableTrait> Constraints(Table table)
    {
        foreach (var constraint in table.Constraints.Union(table.ReferencingKeys))
        {
            var kind = constraint.Table == table ? TraitKind.Constraint : TraitKind.Write;
            var text = constraint switch
            {
                { Kind: ConstraintKind.Check } => $"a CHECK on {List(constraint.Columns)}",
                { Kind: ConstraintKind.Exclusion } => "an exclusion constraint",
                { References: { } target } when !constraint.Originals.Any() => ForeignKey(constraint, target.Options),
                _ => null,
            };
            if (text is not null)
            {
                yield return Trait(kind, text, constraint);
            }
        }
    }

    private static string ForeignKey(Constraint key, ForeignKeyTarget options)
    {
        var onDelete = Acts(options.OnDelete) ? " with an action on delete" : "";
        var onUpdate = Acts(options.OnUpdate) ? " with an action on update" : "";
        return $"a foreign key of {key.Table.Name} {List(key.Columns)}{onDelete}{onUpdate}";

        static bool Acts(ReferentialAction action) =>
            action is not (ReferentialAction.NoAction or ReferentialAction.Restrict);
    }

    private static IEnumerable<TableTrait> UniqueIndexes(Table table)
    {
        foreach (var index in table.Indexes.Where(index => index.Shape.IsUnique))
        {
            var columns = index.Shape.Keys.Select(key => key.Column).ToList();
            var article = index.Shape.Where is null ? "a" : "a partial";
            var expression = columns.Contains(null) ? " and an expression" : "";
            var text = $"{article} unique index on {List(columns.OfType<Column>())}{expression}";
            yield return Trait(TraitKind.Constraint, text, index);
        }
    }

    /// <summary>What gives a written row values that the statement does not.</summary>
    private static IEnumerable<TableTrait> Fillers(Table table)
    {
        foreach (var column in table.Columns)
        {
            if (column.Generated is not null)
            {
                yield return Trait(TraitKind.Write, $"a generated column {column.Name}", column);
            }
            else if (column.IsIdentity || column.Default is { Value.IsNull: false })
            {
                var source = column.Default is { IsDoubtful: true } doubtful ? doubtful : (CatalogObject)column;
                yield return Trait(TraitKind.Write, $"a default for {column.Name}", source);
            }
        }

        var triggers = table
            .Attachments.OfType<Trigger>()
            .Where(trigger => trigger is { IsEnabled: true, IsRule: false });
        foreach (var trigger in table.IsPartition ? [] : triggers)
        {
            yield return Trait(TraitKind.Write, $"the trigger {trigger.Name}", trigger);
        }
    }

    private static IEnumerable<TableTrait> Relatives(Table table)
    {
        var parents = table.Parents.Select(parent => Trait(TraitKind.Write, $"the parent {parent.Name}", parent));
        var partitions = table.Children.Where(child => child.IsPartition);
        return parents.Concat(
            partitions.Select(child => Trait(TraitKind.Partition, $"the partition {child.Name}", child))
        );
    }

    private static IEnumerable<TableTrait> Names(Table table) =>
        table
            .Indexes.Concat<CatalogObject>(table.AllConstraints)
            .DistinctBy(part => part.Name)
            .Select(part => Trait(TraitKind.Name, part.Name, part));
}
