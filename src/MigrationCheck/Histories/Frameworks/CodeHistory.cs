using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Imports;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>What a front end is given for one migration.</summary>
/// <param name="UsesTransaction">The <c>transaction</c> setting of the configuration, if it has one.</param>
internal sealed record Translation(LayoutStep Step, SourceFile File, Modules Modules, bool? UsesTransaction)
{
    /// <summary>The change under review adds it. All that it adds is deployed together.</summary>
    public bool IsAdded { get; init; }
}

/// <summary>
/// Turns the migrations of one history into SQL. What a framework sends may depend on the migrations before, so they
/// are translated in order, whichever is asked for first.
/// </summary>
internal sealed class CodeHistory(CodeLayout layout, Folder root, List<LayoutStep> steps, bool? usesTransaction)
{
    private readonly CodeFiles _files = CodeFiles.Of(root.Index);
    private readonly Dictionary<string, MigrationScript> _scripts = new(StringComparer.Ordinal);
    private readonly List<LayoutStep> _steps = steps;
    private List<LayoutStep> _inOrder = steps;
    private int _translatedCount;
    private Migration? _baseline;
    private HashSet<string> _addedPaths = [];
    private HashSet<string> _heldVersions = [];
    private Func<Translation, FrontEnd>? _frontEndFor;
    private SourceFile? _editedFile;

    public IReadOnlyList<LayoutStep> Steps => _steps;

    private Modules Modules => field ??= new Modules(_files);

    /// <param name="baseline">What the database has before the first migration.</param>
    /// <param name="heldVersions">The migrations whose effects it already holds, so that they send nothing.</param>
    public void StartFrom(Migration? baseline, HashSet<string> heldVersions)
    {
        _baseline = baseline;
        _heldVersions = heldVersions;
    }

    /// <summary>A deployed database runs added migrations last, even those that sort earlier.</summary>
    public void RunInOrder(IReadOnlyList<Migration> migrations)
    {
        var paths = migrations.Select(PathOf);
        _addedPaths = [.. migrations.Where(migration => migration.State == ChangeState.Added).Select(PathOf)];
        var byPath = _steps.DistinctBy(step => step.Path).ToDictionary(step => step.Path);
        _inOrder = [.. paths.Distinct().Where(byPath.ContainsKey).Select(path => byPath[path])];
    }

    /// <exception cref="InputException">It cannot be read, or one before it cannot.</exception>
    public MigrationScript Load(LayoutStep step)
    {
        lock (_files.Gate)
        {
            _frontEndFor ??= Start();
            while (!_scripts.ContainsKey(step.Path) && _translatedCount < _inOrder.Count)
            {
                Translate(_inOrder[_translatedCount], _frontEndFor);
                _translatedCount++;
            }

            // A named file that the tool would not run is checked as if it ran last.
            if (!_scripts.ContainsKey(step.Path))
            {
                Translate(step, _frontEndFor);
            }

            return _scripts.GetValueOrDefault(step.Path)
                ?? throw new InputException(
                    $"{root.Index.Location.Show(step.Path)}: neither SQL nor code that is read."
                );
        }
    }

    /// <summary>Reads other text as if the step's file held it. The history before it is translated anew.</summary>
    public MigrationScript LoadText(LayoutStep step, byte[] text)
    {
        var language = SourceFile.LanguageOf(step.Path);
        var edited = new CodeHistory(layout, root, _steps, usesTransaction)
        {
            _inOrder = _inOrder,
            _baseline = _baseline,
            _addedPaths = _addedPaths,
            _heldVersions = _heldVersions,
            _editedFile = language is null ? null : SourceFile.Parse(step.Path, language.Value, text),
        };
        return edited.Load(step);
    }

    private static bool IsCode(LayoutStep step) => step.IsSql && SourceFile.LanguageOf(step.Path) is not null;

    private string PathOf(Migration migration) => root.Index.Location.ToTree(migration.Path);

    private Func<Translation, FrontEnd> Start()
    {
        _files.PrefetchWithImports([.. _inOrder.Where(IsCode).Select(step => step.Path)]);
        var schema = new KnownSchema();
        if (_baseline is { } baseline)
        {
            schema.NoteBaseline(baseline.Load);
        }

        return layout.StartHistory(root, schema);
    }

    private void Translate(LayoutStep step, Func<Translation, FrontEnd> frontEndFor)
    {
        if (_heldVersions.Contains(step.Version))
        {
            _scripts[step.Path] = MigrationScript.FromSql("");
        }
        else if (IsCode(step))
        {
            var file = _editedFile?.Path == step.Path ? _editedFile : _files.Parse(step.Path);
            var translation = new Translation(step, file, Modules, usesTransaction)
            {
                IsAdded = _addedPaths.Contains(step.Path),
            };
            _scripts[step.Path] = frontEndFor(translation).Translate();
        }
    }
}
