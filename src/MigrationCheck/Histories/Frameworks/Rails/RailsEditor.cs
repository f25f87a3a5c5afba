using MigrationCheck.Histories.Frameworks.Editing;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Writes <c>algorithm: :concurrently</c> and <c>disable_ddl_transaction!</c>.</summary>
internal sealed class RailsEditor(SourceFile file, RailsProject project) : AutocommitEditor(file)
{
    private const string AddIndex = "add_index";

    protected override string Marker => "disable_ddl_transaction!";

    protected override string RawSqlCall => "execute";

    /// <summary>Null for a class with a base of the project's own, which may see to transactions itself.</summary>
    private TreeNode? MigrationClass => Root.Descendants().Where(IsMigration).ToList() is [var only] ? only : null;

    private List<TreeNode> Members => [.. MigrationClass?["body"]?.Parts ?? []];

    protected override List<TreeNode> ForwardSteps() =>
        Methods("change", "up") is [var forward] ? StatementsOf(forward) : [];

    protected override string? CalledName(TreeNode node) =>
        node.Type == "call" && node["receiver"] is null && node["block"] is null ? node["method"]?.Text : null;

    protected override bool ChangesIndex(string? name) => name is AddIndex or "remove_index";

    protected override List<CodeChange>? BuildConcurrently(TreeNode call, AutocommitRequest request)
    {
        const int TableAndColumns = 2;
        var arguments = call["arguments"]?.Parts.ToList() ?? [];

        // A hash in braces or in a variable takes no further option behind it.
        var hasPlainOptions = arguments.Count >= TableAndColumns && arguments.Skip(TableAndColumns).All(IsOtherOption);
        return CalledName(call) == AddIndex && hasPlainOptions
            ? [Lines.ArgumentAfter(arguments[^1], "algorithm: :concurrently")]
            : null;
    }

    protected override List<CodeChange>? LeaveTransaction(TreeNode call) =>
        MigrationClass?["superclass"] is { } heading ? Lines.LineBelow(heading, Members[0], Marker) : null;

    protected override bool IsSureToRun(TreeNode call, AutocommitRequest request)
    {
        // SQLite and MySQL refuse the option.
        if (RailsEngines.NamesOther(project))
        {
            return false;
        }

        // The marker holds for the rollback too.
        return !request.LeavesTransaction || Methods("down").TrueForAll(SendsAtMostOneStatement);
    }

    private static bool IsMigration(TreeNode node)
    {
        var parent = node.Type == "class" ? node["superclass"]?.FirstPart : null;
        var withoutVersion = parent?.Type == "element_reference" ? parent["object"] : parent;
        return withoutVersion?.Text == "ActiveRecord::Migration";
    }

    private static List<TreeNode> StatementsOf(TreeNode method) =>
        [.. (method["body"]?.Parts ?? []).Where(part => part.Type != "heredoc_body")];

    private static bool IsOtherOption(TreeNode argument) =>
        argument.Type == "pair" && argument["key"]?.Text.Trim(':', '"', '\'') != "algorithm";

    private List<TreeNode> Methods(params string[] names) =>
        Members.FindAll(member =>
            member.Type is "method" or "singleton_method" && names.Contains(member["name"]?.Text)
        );

    private bool SendsAtMostOneStatement(TreeNode method) =>
        StatementsOf(method) switch
        {
            [] => true,
            [var only] => CalledName(only) is AddIndex or "remove_index" or "execute" or "raise",
            _ => false,
        };
}
