using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;

namespace MigrationCheck.Rules.Preflight;

/// <summary>Writes the conditions that look for repeated keys, and for rows that reference nothing.</summary>
internal static class KeyQuestions
{
    /// <summary>Whether a query can compare the keys as the index does.</summary>
    public static bool CanAsk(Step step, IndexShape shape) =>
        shape.Keys.All(key => key.Collation is null && Preflights.CanRun(step, key.Expression))
        && shape.Keys.All(key => key.OperatorClass?.EndsWith("_pattern_ops", StringComparison.Ordinal) ?? true)
        && Preflights.CanRun(step, shape.Where);

    public static IEnumerable<string> KeyExpressions(IndexShape shape) =>
        shape.Keys.Select(part => part.Column?.SqlName ?? part.ToString());

    /// <summary>Picks the rows that can collide, with a leading space; empty when all of them can.</summary>
    public static string WhereClause(IndexShape shape)
    {
        var conditions = new List<string>();
        if (!shape.NullsNotDistinct)
        {
            // In "a OR b IS NOT NULL", the test would apply to b alone.
            var keys = shape.Keys.Select(part =>
                part.Expression?.Tree is Logic ? $"({part})" : part.Column?.SqlName ?? part.ToString()
            );
            conditions.AddRange(keys.Select(key => $"{key} IS NOT NULL"));
        }

        if (shape.Where is { } predicate)
        {
            conditions.Add($"({predicate})");
        }

        return conditions.Count == 0 ? "" : $" WHERE {string.Join(" AND ", conditions)}";
    }

    /// <summary>Whether two of the rows share a key.</summary>
    public static Question HasDuplicates(RowSet rows, Table table, IndexShape shape) =>
        draft =>
        {
            var keys = string.Join(", ", KeyExpressions(shape));
            return Preflights.Exists(
                $"SELECT 1 {Covered(draft, rows, table, shape)} GROUP BY {keys} HAVING count(*) > 1"
            );
        };

    /// <summary>Whether a new row has the key of an old one, or of another new one.</summary>
    public static Question Collides(RowSet newRows, RowSet oldRows, Table table, IndexShape shape) =>
        draft =>
        {
            var keys = string.Join(", ", KeyExpressions(shape));
            var newKeys = $"SELECT {keys} {Covered(draft, newRows, table, shape)}";
            var oldKeys = $"SELECT {keys} {Covered(draft, oldRows, table, shape)}";
            var meetsOldRow = Preflights.Exists($"{newKeys} INTERSECT {oldKeys}");
            return $"{meetsOldRow} OR {HasDuplicates(newRows, table, shape)(draft)}";
        };

    /// <summary>Whether one of the referencing rows has a key that none of the referenced rows has.</summary>
    /// <param name="parents">Null when there are none.</param>
    public static Question HasOrphan(RowSet children, RowSet? parents, Constraint key, Reference reference) =>
        draft =>
        {
            // A key with a NULL in it is not checked. With MATCH FULL, that is only so when all of it is NULL.
            var childColumns = key.Columns.Select(column => $"child.{column.SqlName}").ToList();
            var connective = reference.Options.MatchFull ? " OR " : " AND ";
            var isChecked = string.Join(connective, childColumns.Select(name => $"{name} IS NOT NULL"));
            var child = draft.From(children, Preflights.Names(key.Columns), "child");
            if (parents is null)
            {
                return Preflights.Exists($"SELECT 1 FROM {child} WHERE {isChecked}");
            }

            if (reference.Columns.Count != childColumns.Count)
            {
                return draft.GiveUp();
            }

            // A foreign key sees neither the rows that inherit from its own table, nor those of the referenced one.
            draft.IsRough |= Preflights.HasInheritors(key.Table) || Preflights.HasInheritors(reference.Table);

            // Between char(n) and another text, a foreign key treats trailing spaces differently than = does.
            draft.IsRough |= key
                .Columns.Zip(reference.Columns)
                .Any(pair => IsPadded(pair.First) != IsPadded(pair.Second));
            var parent = draft.From(parents, Preflights.Names(reference.Columns), "parent");
            var equalities = reference.Columns.Zip(childColumns, (column, name) => $"parent.{column.SqlName} = {name}");
            var matches = $"SELECT 1 FROM {parent} WHERE {string.Join(" AND ", equalities)}";
            return Preflights.Exists($"SELECT 1 FROM {child} WHERE ({isChecked}) AND NOT EXISTS ({matches})");
        };

    private static bool IsPadded(Column column) => column.Type?.Base.Name == "bpchar";

    /// <summary>The FROM and WHERE clauses that give the rows which the index covers.</summary>
    private static string Covered(QueryDraft draft, RowSet rows, Table table, IndexShape shape)
    {
        draft.IsRough |= Preflights.HasInheritors(table);
        var columns = shape.Keys.SelectMany(key => key.Reads);
        var predicate = shape.Where?.Columns.Select(read => read.Column) ?? [];
        return $"FROM {draft.From(rows, Preflights.Names(columns.Concat(predicate)), table.Name)}{WhereClause(shape)}";
    }
}
