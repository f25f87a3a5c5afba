using MigrationCheck.Histories.Frameworks.Django.Project;
using MigrationCheck.Histories.Frameworks.Editing;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Histories.Frameworks.Django;

/// <summary>Writes <c>AddIndexConcurrently</c> with its import, and <c>atomic = False</c>.</summary>
internal sealed class DjangoEditor(SourceFile file, DjangoProject project) : AutocommitEditor(file)
{
    private const string Module = "django.contrib.postgres.operations";
    private const string Operation = "AddIndexConcurrently";

    protected override string Marker => "atomic = False";

    protected override string RawSqlCall => "RunSQL";

    /// <summary>Null for a class with a base of the project's own, which may see to transactions itself.</summary>
    private TreeNode? MigrationClass
    {
        get
        {
            var migration = PythonNodes.Definition(Root, "Migration");
            var bases = migration?["superclasses"]?.Parts.ToList();
            return bases is [{ Text: "migrations.Migration" }] ? migration : null;
        }
    }

    private List<TreeNode> Members => PythonNodes.StatementsOf(MigrationClass);

    protected override List<TreeNode> ForwardSteps() =>
        ValuesOf("operations") is [{ Type: "list" or "tuple" } operations] ? [.. operations.Parts] : [];

    protected override string? CalledName(TreeNode node) => PythonNodes.CalledName(node);

    protected override bool ChangesIndex(string? name) =>
        name is "AddIndex" or "RemoveIndex" or Operation or "RemoveIndexConcurrently";

    protected override List<CodeChange>? BuildConcurrently(TreeNode call, AutocommitRequest request)
    {
        if (!project.Release.HasConcurrentIndexes || call["function"] is not { Text: "migrations.AddIndex" } function)
        {
            return null;
        }

        var newName = new CodeChange(function.Span, Operation);
        if (ImportsFrom(Module).Any(import => import.All("name").Any(name => name.Text == Operation)))
        {
            return [newName];
        }

        // That is its place in the order of the alphabet.
        return ImportsFrom("django.db").FirstOrDefault() is { } next && Lines.IndentationOf(next) == ""
            ? [CodeChange.Inserting(next.Span.Start, $"from {Module} import {Operation}\n"), newName]
            : null;
    }

    protected override List<CodeChange>? LeaveTransaction(TreeNode call)
    {
        // An author who wrote atomic = True had a reason.
        if (ValuesOf("atomic").Count > 0 || MigrationClass?.ChildOfType(":") is not { } colon)
        {
            return null;
        }

        var first = Members[0];
        var isDocstring = first.Type == "string";
        return Lines.LineBelow(isDocstring ? first : colon, first, Marker);
    }

    protected override bool IsSureToRun(TreeNode call, AutocommitRequest request)
    {
        // Django runs the migrations for tests too, and the operation only works on PostgreSQL.
        if (project.NamesOtherEngine)
        {
            return false;
        }

        // The marker holds for the rollback too, and RunSQL sends each string of a list on its own.
        return !request.IsInString || ReverseSqlOf(call) is null or { Type: "string" or "attribute" };
    }

    private static TreeNode? ReverseSqlOf(TreeNode call)
    {
        var arguments = PythonNodes.ArgumentsOf(call);
        var byName = arguments.Find(argument => PythonNodes.KeywordOf(argument) == "reverse_sql");
        var byPosition = arguments.Where(argument => PythonNodes.KeywordOf(argument) is null).ElementAtOrDefault(1);
        return byName?["value"] ?? byPosition;
    }

    private IEnumerable<TreeNode> ImportsFrom(string module) =>
        Root.Parts.Where(part => part.Type == "import_from_statement" && part["module_name"]?.Text == module);

    /// <summary>What the class assigns or adds to one of its names.</summary>
    private List<TreeNode?> ValuesOf(string name) =>
        [.. Members.Where(member => member["left"]?.Text == name).Select(member => member["right"])];
}
