using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Sees the parts of tables that CASCADE takes and that are not made again.</summary>
internal sealed class CascadeLosses
{
    private const string DefaultKind = "default";

    // A partition's copy of its parent's trigger is left out.
    private const string Query = $"""
        SELECT 'policy', polrelid, polname FROM pg_policy
        UNION ALL
        SELECT 'trigger', tgrelid, tgname FROM pg_trigger WHERE NOT tgisinternal AND tgparentid = 0
        UNION ALL
        SELECT '{DefaultKind}', attrelid, attname
        FROM pg_attrdef JOIN pg_attribute ON (attrelid, attnum) = (adrelid, adnum)
        UNION ALL
        SELECT 'constraint', conrelid, conname FROM pg_constraint WHERE conrelid >= {CatalogReader.FirstUserOid}
        UNION ALL
        SELECT 'index', indrelid, relname FROM pg_index JOIN pg_class c ON c.oid = indexrelid
        WHERE indrelid >= {CatalogReader.FirstUserOid}
        ORDER BY 1, 2, 3
        """;

    private readonly Session _session;
    private readonly List<Attachment> _original;
    private readonly List<(Step Step, Attachment Lost)> _losses = [];

    /// <summary>Make this before the migration runs.</summary>
    public CascadeLosses(Session session, IReadOnlyList<Step> steps)
    {
        _session = session;
        _original = steps.Any(MayCascade) ? Read() : [];
    }

    /// <summary>What the statement could take along. Call this before it runs.</summary>
    public List<Attachment> AtStake(Step step) => MayCascade(step) ? [.. Read().Intersect(_original)] : [];

    /// <summary>Call this after the statement has succeeded.</summary>
    public void NoteLosses(Step step, List<Attachment> atStake)
    {
        if (atStake.Count > 0)
        {
            _losses.AddRange(atStake.Except(Read()).Where(lost => !IsNamed(lost, step)).Select(lost => (step, lost)));
        }
    }

    /// <summary>The losses that remain, on the tables and columns that remain. Call this after the migration.</summary>
    public IEnumerable<Observation> Observations(Catalog before, Catalog after)
    {
        var remaining = _losses.Count == 0 ? [] : Read();
        foreach (var (step, lost) in _losses.Where(loss => !remaining.Contains(loss.Lost)))
        {
            if (after.Find(lost.Table) is not { } table)
            {
                continue;
            }

            var column = lost.Kind == DefaultKind ? lost.Name : null;
            if (column is null || table.Column(column) is not null)
            {
                var target = new Target(table.Schema, table.Name, column) { Name = lost.Name };
                yield return new Observation(RuleIds.Removal, step, step.Span, target)
                {
                    // These are often made again under another name, which we cannot tell from a loss.
                    Weight = lost.Kind is "constraint" or "index" ? Weight.Supporting : Weight.Decisive,
                    Aliases = [before.Find(lost.Table)?.Name ?? table.Name],
                    Detail = $"{lost.Kind} lost to CASCADE",
                };
            }
        }
    }

    private static bool MayCascade(Step step) => !step.IsInert && step.Mentions("drop") && step.Mentions("cascade");

    // DROP TRIGGER audit ON users CASCADE loses nothing that it does not name.
    private static bool IsNamed(Attachment lost, Step step) =>
        step.Mentions($"drop {lost.Kind}") && step.Mentions(lost.Name);

    private List<Attachment> Read() =>
        _session.QueryPrepared(Query).ConvertAll(row => new Attachment(row[0], Table: row.Number(1), Name: row[2]));

    /// <summary>A policy, trigger, constraint or index, or a default under the name of its column.</summary>
    internal sealed record Attachment(string Kind, long Table, string Name);
}
