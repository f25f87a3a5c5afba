using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>What the configuration says about a history.</summary>
/// <param name="UsesTransaction">Null when it leaves that to the tool.</param>
internal sealed record StepSettings(IReadOnlyDictionary<string, string> Placeholders, bool? UsesTransaction);

/// <summary>One thing that a tool runs: usually a file, sometimes a changeset.</summary>
/// <param name="Path">The file's path in the tree.</param>
/// <param name="Version">
/// What the tool records once the step has run. A renamed file with the same version does not run again.
/// </param>
internal sealed record LayoutStep(string Path, string Version)
{
    public MigrationKind Kind { get; init; }

    public DateTime? CreatedAt { get; init; }

    /// <summary>It runs in every deploy, whether or not it has changed.</summary>
    public bool RunsAlways { get; init; }

    /// <summary>When it runs, if not in its place in the order.</summary>
    public Callback? Callback { get; init; }

    /// <summary>Takes the place of <see cref="Layout.Shape"/> when another file says how this one runs.</summary>
    public Action<ScriptBuilder>? Shape { get; init; }

    /// <summary>Gives the script of a step that is a part of a file in another language, such as a changeset.</summary>
    public Func<StepSettings, MigrationScript>? Generate { get; init; }

    /// <summary>The files besides its own that loading it reads.</summary>
    public IReadOnlyList<string> OtherFiles { get; init; } = [];

    /// <summary>
    /// The SQL files that a migration in code loads. An edit to one of them is an edit to the migration.
    /// </summary>
    public IReadOnlyList<string> Scripts { get; init; } = [];

    /// <summary>Where and why a step is unknown, if not simply for being a file in another language.</summary>
    public (int Line, string Reason)? Unknown { get; init; }

    /// <summary>For a step that is only a part of its file, text that changes when that part does.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>For a squashed migration, the versions that it stands for, oldest first.</summary>
    public IReadOnlyList<string>? Replaces { get; init; }

    /// <inheritdoc cref="Migration.Conflict"/>
    public HistoryConflict? Conflict { get; init; }

    /// <summary>Its SQL is known: the file is SQL, or code that a front end reads.</summary>
    public bool IsSql => Kind != MigrationKind.NotSql;

    /// <summary>False for a changeset within a changelog, and for a listed file that does not exist.</summary>
    public bool IsWholeFile => Fingerprint is null;

    /// <summary>A step whose file or folder name begins with its version.</summary>
    public static LayoutStep Named(string path, string name, string version) =>
        new(path, version)
        {
            Kind = FileNames.IsSql(path) ? MigrationKind.Versioned : MigrationKind.NotSql,
            CreatedAt = Versions.TimeIn(name),
        };

    /// <summary>A step that a journal or plan lists, but whose file does not exist.</summary>
    public static LayoutStep Missing(string path, string version, string listedIn) =>
        new(path, version)
        {
            Kind = MigrationKind.NotSql,
            Unknown = (Line: 1, $"listed in {listedIn}, but there is no such file"),
            Fingerprint = "",
        };

    /// <summary>The same step, with its whole file run in this way.</summary>
    public LayoutStep WithTransaction(TransactionMode transaction) =>
        this with
        {
            Shape = script => script.RunWhole(transaction),
        };

    /// <summary>The same step, for a tool that records the whole file name.</summary>
    public LayoutStep WithFileNameAsVersion() => this with { Version = TreePath.NameOf(Path) };
}
