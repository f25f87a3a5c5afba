using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Changes;

/// <summary>Notes what a statement was written to achieve, for when that cannot be proved.</summary>
internal static class Intent
{
    private const int MaxSeeds = 1000;

    public static void NoteChange(WritableStep step, Table table, DataOperation write)
    {
        var (noted, reads) = (step.Database.Deploy.Intentions, new HashSet<CatalogObject>());
        var queries = new QueryEvaluator(step.Rows, reads) { Groupings = [] };
        _ = new TargetRow(queries, write, table, new RowGroup(step.Rows.Unconstrained), step.Frame.Scope);
        noted.PerhapsCleaned.UnionWith(
            step.Frame.IsGuarded ? reads.OfType<Column>() : ComputedOn(write).Select(table.FindColumn).OfType<Column>()
        );
        // The plain forms are worked out exactly; this is for those that go through a second look at the table.
        if (queries.LooksForOrphans && reads.Contains(table))
        {
            noted.OrphanCleanups.Add((table, reads));
        }

        if (queries.Groupings.Count > 0 && reads.Contains(table))
        {
            noted.Deduplications.Add(
                new Lookup(reads, queries.Groupings)
                {
                    OnlyWrites = (write as Update)
                        ?.Assignments.Select(set => Step.ColumnOf(table, set.Column))
                        .ToList(),
                }
            );
        }

        foreach (var assignment in (write as Update)?.Assignments ?? [])
        {
            if (table.FindColumn(assignment.Column) is { } column && write is Update update)
            {
                column.Seeds = null;
                noted.Backfills.TryAdd(column, []);
                noted
                    .Backfills[column]
                    .Add(new Backfill(update, assignment, step.Site.Statement.Text, reads, step.Frame.IsInBlock));
            }
        }

        if (write is Delete)
        {
            // The rows to delete may have been marked before, or listed in a table of their own.
            noted.Deduplications.AddRange(
                noted
                    .Deduplications.FindAll(marking => marking.OnlyWrites?.Any(reads.Contains) == true)
                    .Select(marking => marking with { OnlyWrites = null })
            );
            noted.Deduplications.AddRange(
                noted
                    .Fillings.Where(filling => reads.Contains(filling.Table))
                    .Select(filling => LookupOf(step.Rows, new Subquery(SubqueryKind.Other, filling.Source, []), null))
                    .Where(lookup => lookup.Reads.Contains(table))
            );
            ForgetSeeds(table);
            foreach (
                var column in reads
                    .OfType<Column>()
                    .Where(column => column.Table == table && TestsForNull(write, column))
            )
            {
                column.LastBackfill = step.Catalog.Now;
            }
        }
    }

    public static void NoteInsert(WritableStep step, Table table, Insert insert)
    {
        if (insert.Source is { Values: [] } query)
        {
            NoteFilling(step, table, query with { With = [.. insert.With, .. query.With] });
        }

        foreach (
            var (position, column) in InsertedRows
                .TargetColumns(table, insert)
                .Index()
                .Where(target => target.Item.IsUniqueAlone)
        )
        {
            var values = (insert.Source?.Values ?? [])
                .Select(row => row.ElementAtOrDefault(position)?.WithoutCasts)
                .OfType<Literal>()
                .Where(value => value != Literal.Null);
            var known = column.Seeds ?? new HashSet<string>();
            column.Seeds = known.Concat(values.Take(MaxSeeds - known.Count).Select(value => value.Value)).ToHashSet();
        }
    }

    public static void NoteFilling(WritableStep step, Table table, Query query)
    {
        if (step.Catalog.IsNew(table))
        {
            step.Database.Deploy.Intentions.Fillings.Add((table, query));
        }
    }

    /// <summary>A block that counts a table's rows by a key, and acts on that, is looking for duplicates itself.</summary>
    public static void NoteOwnCheck(Database database, Expr test, Scope? variables)
    {
        if (
            test.Flatten().Exists(part => part is Subquery)
            && LookupOf(database.Rows, test, variables) is { Groupings.Count: > 0 } lookup
        )
        {
            database.Deploy.Intentions.Deduplications.Add(lookup);
        }
    }

    public static void ForgetSeeds(Table table)
    {
        foreach (var column in table.Columns)
        {
            column.Seeds = null;
        }
    }

    private static Lookup LookupOf(RowFacts rows, Expr expression, Scope? variables)
    {
        var reads = new HashSet<CatalogObject>();
        var queries = new QueryEvaluator(rows, reads) { Groupings = [] };
        queries.Read([expression], new Scope(variables));
        return new Lookup(reads, queries.Groupings);
    }

    private static IEnumerable<string> ComputedOn(DataOperation write) =>
        (write.Where?.Flatten() ?? [])
            .Where(part => part.IsComputed)
            .SelectMany(part => part.Flatten())
            .OfType<ColumnRef>()
            .Select(name => name.Name)
            .Concat(
                (write as Update)
                    ?.Assignments.Where(assignment =>
                        assignment.Value.Flatten().Exists(part => part.IsComputed || part is Subquery)
                    )
                    .Select(assignment => assignment.Column)
                    ?? []
            );

    private static bool TestsForNull(DataOperation write, Column column)
    {
        bool Tests(Expr? condition) =>
            condition
                ?.Flatten()
                .Exists(part =>
                    (part is NullTest { Value: ColumnRef tested } && tested.Name == column.Name)
                    || (part is Subquery inner && Tests(inner.Query.Where))
                ) == true;
        return Tests(write.Where) || write.With.Any(table => Tests(table.Query?.Where));
    }
}
