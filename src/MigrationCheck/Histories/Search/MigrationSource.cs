using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Search;

/// <summary>Turns the steps of a history in one tree into migrations that load themselves.</summary>
internal sealed class MigrationSource(RootSearch search, FoundHistory history)
{
    private readonly FileIndex _files = search.Files;
    private readonly IReadOnlyDictionary<string, string> _placeholders = search.Settings.PlaceholdersOf(history.Root);
    private readonly string? _baseline = search.Settings.BaselineOf(history.Root);
    private readonly bool? _transaction = search.Settings.TransactionOf(history.Root);
    private ILookup<string, Step>? _stepsByVersion;

    /// <param name="read">Gives the dump as it was saved.</param>
    public static Migration Dump(string shownPath, Func<byte[]> read) => new(shownPath, () =>
        {
            var saved = read();
            if (saved.AsSpan().StartsWith("PGDMP"u8))
            {
                throw new InputException(
                    $"{shownPath}: a pg_dump archive, not SQL. Write the schema as text: pg_dump --schema-only --format=plain."
                );
            }

            var script = new ScriptBuilder(TextDecoder.ToUtf8(saved, shownPath)) { IsDump = true };
            script.RunWhole(TransactionMode.None);
            return script.Build(new Dictionary<string, string>());
        });

    public Migration ToMigration(Step step, ChangeState state) =>
        new(_files.Location.Show(step.Path), () => Load(step, state))
        {
            Kind = step.Kind,
            State = state,
            CreatedAt = step.CreatedAt,
            Unknown = step.Unknown,
            SharesVersionWith = state == ChangeState.Added ? Twin(step) : null,
        };

    public MigrationScript Load(Step step, ChangeState state)
    {
        var script = new ScriptBuilder(_files.ReadText(step.Path))
        {
            HasBaseline = _baseline is not null,
            MayReadOtherFiles = state != ChangeState.Merged || _files.Disk is not null,
        };
        (step.Shape ?? history.Layout.Shape)(script);
        ApplyConfiguredTransaction(script.Sections);
        return script.Build(_placeholders);
    }

    public History ToHistory(List<Migration> migrations) =>
        new(_files.Location.Show(history.Root.Path), history.Layout.Tool, migrations)
        {
            MigrationCount = history.Steps.Count(step => step.Kind == MigrationKind.Versioned),
            Baseline = _baseline is null ? null : Baseline(_baseline),
            Gaps = history.Layout.Markers is var (up, down)
                ? [.. migrations.Select(migration => Unmarked(migration, up, down)).OfType<Gap>()]
                : [],
        };

    /// <summary>The files that loading the history, and telling its database, will read.</summary>
    public IEnumerable<string> Reads() =>
        history
            .Steps.Where(step => step.IsSql)
            .Select(step => step.Path)
            .Concat(
                history
                    .Root.Files.Where(file => file is PrismaLayout.LockFile or "sqitch.conf")
                    .Select(history.Root.PathOf)
            )
            .Concat(_baseline is not null && _files.Has(_baseline) ? [_baseline] : []);

    // To Flyway, 2.0 is 2.
    private static string Canonical(string version) =>
        version.EndsWith(".0", StringComparison.Ordinal) ? Canonical(version[..^2]) : version;

    private string? Twin(Step step)
    {
        _stepsByVersion ??= history.Steps.ToLookup(other => Canonical(other.Version));
        return
            step.Kind != MigrationKind.Repeatable
            && _stepsByVersion[Canonical(step.Version)].FirstOrDefault(other => other.Path != step.Path) is { } twin
            ? _files.Location.Show(twin.Path)
            : null;
    }

    private Gap? Unmarked(Migration migration, string up, string down) =>
        migration is { State: not ChangeState.Merged, Kind: MigrationKind.Versioned }
        && Directions.Unmarked(_files.Peek(_files.Location.ToTree(migration.Path)), up, down, history.Layout.Tool.Name)
            is var (line, reason)
            ? new Gap(migration.Path, line, reason, IsChecked: true)
            : null;

    private Migration Baseline(string path)
    {
        // One that git ignores is not listed, and may still be on disk.
        var (shown, isListed) = (_files.Location.Show(path), _files.Has(path));
        return Dump(shown, () =>
        {
            try
            {
                return _files.Tree.Read(path);
            }
            catch (InputException error) when (!isListed)
            {
                throw new InputException($"{shown}: the configured baseline is not in the repository.", error);
            }
        });
    }

    private void ApplyConfiguredTransaction(List<ScriptSection> sections)
    {
        // Where a file can opt out, that still wins over "true".
        for (
            var i = 0;
            i < sections.Count
                && (_transaction == false || (_transaction == true && history.Layout.Tool.NoTransactionMarker is null));
            i++
        )
        {
            sections[i] = sections[i] with
            {
                Transaction = _transaction == true ? TransactionMode.Wrapped : TransactionMode.None,
            };
        }
    }
}
