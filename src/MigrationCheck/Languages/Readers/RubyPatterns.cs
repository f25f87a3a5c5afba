using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers a match with a regular expression that only lists words, such as <c>/mysql|sqlite/i</c>.</summary>
internal static class RubyPatterns
{
    private const string Subject = "<matched>";

    /// <summary>Null for any other pattern.</summary>
    public static Form? Match(TreeNode? pattern, Func<Form> subject)
    {
        if (pattern is not { Type: "regex" } || pattern.Text.Split('/') is not ["", var words, "" or "i"])
        {
            return null;
        }

        if (!words.All(character => char.IsAsciiLetterOrDigit(character) || character is '|' or '_'))
        {
            return null;
        }

        var ignoresCase = pattern.Text.EndsWith('i');
        var text = ignoresCase ? new CallForm(new MemberForm(subject(), "downcase"), []) : subject();
        var tests = (ignoresCase ? words.ToLowerInvariant() : words)
            .Split('|')
            .Select(Form (word) => new OperatorForm("in", [Reader.Text(word), new NameForm(Subject)]));
        var any = tests.Aggregate((left, right) => new OperatorForm("or", [left, right]));
        return new BlockForm([Reader.Declare(Subject, text), any]);
    }
}
