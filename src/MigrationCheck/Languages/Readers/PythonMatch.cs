using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers Python's <c>match</c> to a chain of conditions. Only strings and <c>_</c> are decided.</summary>
internal sealed class PythonMatch(Reader reader)
{
    private const string Subject = "<subject>";

    public Form Lower(TreeNode node)
    {
        Form? chain = null;
        foreach (var clause in (node["body"]?.Parts ?? []).Reverse())
        {
            chain = new IfForm(TestOf(clause), reader.Read(clause["consequence"]), chain);
        }

        return new BlockForm([Reader.Declare(Subject, reader.Read(node["subject"])), chain ?? new BlockForm([])]);
    }

    private Form TestOf(TreeNode clause)
    {
        var patterns = clause.Parts.Where(part => part.Type == "case_pattern").ToList();
        var matches = patterns is [var only] ? Matches(only) : new LiteralForm(Value.Unknown);
        return clause["guard"] is { } guard
            ? new OperatorForm("and", [matches, reader.Read(guard.FirstPart)])
            : matches;
    }

    private Form Matches(TreeNode pattern)
    {
        if (pattern.Text == "_")
        {
            return new LiteralForm(Value.True);
        }

        var choices = pattern.FirstPart is { Type: "union_pattern" } union ? union.Parts.ToList() : [.. pattern.Parts];
        return choices.TrueForAll(choice => choice.Type == "string")
            ? new OperatorForm("in", [new NameForm(Subject), new ListForm(reader.ReadAll(choices))])
            : new LiteralForm(Value.Unknown);
    }
}
