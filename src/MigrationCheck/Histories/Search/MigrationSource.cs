using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Search;

/// <summary>Turns the steps of a history in one tree into migrations that load themselves.</summary>
internal sealed class MigrationSource(RootSearch search, FoundHistory history)
{
    private readonly FileIndex _files = search.Files;
    private readonly IReadOnlyDictionary<string, string> _placeholders = search.Settings.PlaceholdersOf(history.Root);
    private readonly string? _baselinePath = search.Settings.BaselineOf(history.Root);
    private readonly bool? _transactionSetting = search.Settings.TransactionOf(history.Root);
    private readonly CodeHistory? _code = history.Layout is CodeLayout layout
        ? new CodeHistory(layout, history.Root, history.Steps, search.Settings.TransactionOf(history.Root))
        : null;
    private ILookup<string, LayoutStep>? _stepsByVersion;

    public Migration ToMigration(LayoutStep step, ChangeState state) =>
        new(_files.Location.Show(step.Path), () => Load(step, state))
        {
            Kind = step.Kind,
            State = state,
            LoadText = step.Generate is null ? text => LoadText(text, step, state) : null,
            CreatedAt = step.CreatedAt,
            Unknown = step.Unknown,
            Conflict = step.Conflict,
            SharesVersionWith = state == ChangeState.Added ? OtherFileWithVersionOf(step) : null,
        };

    public MigrationScript Load(LayoutStep step, ChangeState state)
    {
        if (step.Generate is { } generate)
        {
            return generate(new StepSettings(_placeholders, _transactionSetting));
        }

        if (_code is not null && !FileNames.IsSql(step.Path))
        {
            return _code.Load(step);
        }

        return Shape(_files.ReadText(step.Path), step, state);
    }

    private MigrationScript LoadText(byte[] text, LayoutStep step, ChangeState state) =>
        _code is not null && !FileNames.IsSql(step.Path) ? _code.LoadText(step, text) : Shape(text, step, state);

    private MigrationScript Shape(byte[] text, LayoutStep step, ChangeState state)
    {
        var script = new ScriptBuilder(text)
        {
            HasBaseline = _baselinePath is not null,
            MayReadOtherFiles = state != ChangeState.Merged || _files.Disk is not null,
        };
        var shape = step.Shape ?? history.Layout.Shape;
        shape(script);
        ApplyConfiguredTransaction(script.Sections);
        return script.Build(_placeholders);
    }

    /// <summary>The framework's own dump in this tree, if it keeps one.</summary>
    public FrameworkDump? Dump => field ??= (history.Layout as CodeLayout)?.DumpOf(history.Root);

    /// <param name="deployed">The same history before the change, whose dump is that of the deployed database.</param>
    public History ToHistory(List<Migration> migrations, MigrationSource? deployed = null)
    {
        var start = _baselinePath is null ? (deployed ?? this).FindStart(migrations, remaining: history.Steps) : null;
        var baseline = _baselinePath is null ? StartAsMigration(start) : Baseline(_baselinePath);
        _code?.StartFrom(baseline, start?.HeldVersions ?? []);
        deployed?._code?.StartFrom(baseline, start?.HeldVersions ?? []);
        _code?.RunInOrder(migrations);
        return new History(_files.Location.Show(history.Root.Path), history.Layout.Tool, migrations)
        {
            MigrationCount = history.Layout.CountMigrations(history.Root, history.Steps),
            Baseline = baseline,
            Gaps = UnmarkedSqlGaps(migrations),
        };
    }

    /// <summary>The files that are read to load the history and to tell which database it is for.</summary>
    public IEnumerable<string> FilesToRead()
    {
        var migrations = history.Steps.Where(step => step.IsSql).SelectMany(step => step.OtherFiles.Prepend(step.Path));
        var toolSettings = history.Root.Files.Where(file => file is PrismaLayout.LockFile or SqitchLayout.SettingsFile);
        var paths = migrations.Concat(toolSettings.Select(history.Root.PathOf));
        return _baselinePath is not null && _files.Has(_baselinePath) ? paths.Append(_baselinePath) : paths;
    }

    // To Flyway, version 2.0 is version 2.
    private static string WithoutTrailingZeros(string version)
    {
        const string ZeroPart = ".0";
        while (version.EndsWith(ZeroPart, StringComparison.Ordinal))
        {
            version = version[..^ZeroPart.Length];
        }

        return version;
    }

    private Migration? StartAsMigration(DumpStart? start) =>
        start is null ? null : new Migration(_files.Location.Show(start.Path), () => start.Script);

    /// <param name="remaining">The steps that the history has after the change.</param>
    private DumpStart? FindStart(List<Migration> migrations, List<LayoutStep> remaining)
    {
        if (Dump is not { } dump || history.Layout is not CodeLayout layout)
        {
            return null;
        }

        // Without a change, as in an audit, every migration may be checked.
        var firstChanged = migrations.FindIndex(migration => migration.State != ChangeState.Merged);
        var settledPaths = migrations
            .Take(firstChanged)
            .Select(migration => _files.Location.ToTree(migration.Path))
            .ToHashSet();
        var settled = remaining.Where(step => settledPaths.Contains(step.Path)).Select(step => step.Version);
        var remainingVersions = remaining.Select(step => step.Version).ToHashSet();
        var steps = history.Steps.FindAll(step => remainingVersions.Contains(step.Version));
        return DumpStart.Find(dump, new CodeHistory(layout, history.Root, steps, _transactionSetting), [.. settled]);
    }

    private string? OtherFileWithVersionOf(LayoutStep step)
    {
        if (step.Kind == MigrationKind.Repeatable)
        {
            return null;
        }

        _stepsByVersion ??= history.Steps.ToLookup(other => WithoutTrailingZeros(other.Version));
        var twin = _stepsByVersion[WithoutTrailingZeros(step.Version)].FirstOrDefault(other => other.Path != step.Path);
        return twin is null ? null : _files.Location.Show(twin.Path);
    }

    /// <summary>A gap for each new or edited migration with SQL that no up marker stands above.</summary>
    private List<Gap> UnmarkedSqlGaps(List<Migration> migrations)
    {
        if (history.Layout.Markers is not { } markers)
        {
            return [];
        }

        var gaps = new List<Gap>();
        foreach (var migration in migrations)
        {
            if (migration.State == ChangeState.Merged || migration.Kind != MigrationKind.Versioned)
            {
                continue;
            }

            var text = _files.Peek(_files.Location.ToTree(migration.Path));
            if (Directions.FindUnmarkedSql(text, markers, history.Layout.Tool.Name) is { } unmarked)
            {
                gaps.Add(new Gap(migration.Path, unmarked.Line, unmarked.Reason, IsChecked: true));
            }
        }

        return gaps;
    }

    private Migration Baseline(string path)
    {
        var shownPath = _files.Location.Show(path);
        var isListed = _files.Has(path);
        return SchemaDump.ToMigration(shownPath, Read);

        // A file that git ignores is not listed and may still be on disk, so reading is tried either way.
        byte[] Read()
        {
            try
            {
                return _files.Tree.Read(path);
            }
            catch (InputException error) when (!isListed)
            {
                throw new InputException($"{shownPath}: the configured baseline is not in the repository.", error);
            }
        }
    }

    private void ApplyConfiguredTransaction(List<ScriptSection> sections)
    {
        if (_transactionSetting is not { } usesTransaction)
        {
            return;
        }

        // Where a file can opt out of the transaction, its choice wins over "transaction = true".
        var filesCanOptOut = history.Layout.Tool.NoTransactionMarker is not null;
        if (usesTransaction && filesCanOptOut)
        {
            return;
        }

        var mode = usesTransaction ? TransactionMode.Wrapped : TransactionMode.None;
        for (var i = 0; i < sections.Count; i++)
        {
            sections[i] = sections[i] with { Transaction = mode };
        }
    }
}
