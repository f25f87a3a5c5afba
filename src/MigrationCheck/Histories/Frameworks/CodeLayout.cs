using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>
/// A tool whose migrations are written in code. Its steps are <see cref="MigrationKind.Versioned"/>, like those in
/// SQL, and a <see cref="FrontEnd"/> gives the SQL of each.
/// </summary>
internal abstract class CodeLayout : Layout
{
    /// <summary>
    /// Starts reading one history. The function is called once for each migration, in the order in which they run, so
    /// it may carry state from one to the next.
    /// </summary>
    /// <param name="schema">For a framework that asks the database. It holds the baseline, if there is one.</param>
    public abstract Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema);

    /// <summary>The framework's own dump, with which a project may delete its oldest migrations.</summary>
    public virtual FrameworkDump? DumpOf(Folder root) => null;

    /// <summary>Only for a step that is a SQL file, such as a schema dump.</summary>
    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.None);

    /// <summary>A SQL file among code is there for the code to load.</summary>
    public override bool IsAuxiliary(Folder folder, string file) => FileNames.IsSql(file);

    /// <summary>A step that a front end reads.</summary>
    protected static LayoutStep StepOf(string path, string version) =>
        new(path, version) { CreatedAt = Versions.TimeIn(TreePath.NameOf(path)) };
}
