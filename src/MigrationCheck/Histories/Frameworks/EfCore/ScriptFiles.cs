using System.Text;
using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>
/// Finds the SQL file that a string names. That may be a path, or the name of an embedded resource, such as
/// <c>Shop.Scripts.Init.sql</c> for <c>Scripts/Init.sql</c>.
/// </summary>
internal static partial class ScriptFiles
{
    private const int MaxCallsSearched = 5;

    [GeneratedRegex("""(?i)"(?<name>[^"\n]{1,300}\.(?:p|pg)?sql)(?=")""")]
    private static partial Regex QuotedName { get; }

    /// <summary>The files that the strings in a migration's text may name.</summary>
    public static List<string> NamedIn(string code, Folder root) =>
        [.. QuotedName.Matches(code).SelectMany(match => Matches(match.Groups["name"].Value, root)).Distinct()];

    /// <summary>The name that a call is given, with the folders that come before it in other arguments.</summary>
    public static string? NameGivenTo(Invocation call)
    {
        var texts = call.Arguments.All.Select(value => value.Resolved).OfType<TextValue>().Select(text => $"{text}");
        var parts = texts.Reverse().SkipWhile(text => !IsName(text)).Reverse().ToList();
        return parts.Count(IsName) == 1 ? string.Join('/', parts) : null;
    }

    /// <summary>The name behind a value such as <c>new StreamReader(Open("a.sql")).ReadToEnd()</c>.</summary>
    public static string? NameBehind(Value? value, int depth = 0)
    {
        if (value is not Invocation call || depth > MaxCallsSearched || call.Name is "Replace" or "Format")
        {
            return null;
        }

        return NameGivenTo(call)
            ?? NameBehind(call.Receiver, depth + 1)
            ?? NameBehind(call.Arguments.All.FirstOrDefault(), depth + 1);
    }

    /// <summary>The text, ending in one line break. Unknown unless exactly one file fits the name.</summary>
    public static Value Read(string name, Folder root)
    {
        try
        {
            return Matches(name, root) is [var path]
                ? Value.Of(Encoding.UTF8.GetString(root.Index.ReadText(path)).TrimEnd() + "\n")
                : Value.Unknown;
        }
        catch (InputException)
        {
            return Value.Unknown;
        }
    }

    private static bool IsName(string text) => FileNames.IsSql(text) && !text.Contains('\n');

    /// <summary>The files whose paths share the longest ending with the name.</summary>
    private static List<string> Matches(string name, Folder root)
    {
        // A helper fills the gap of a name such as "7_{0}_Users.sql" with the direction.
        var wanted = Dotted(name.Replace("{0}", "Up", StringComparison.Ordinal));
        var best = DotNetProjects
            .FilesAround(root)
            .Where(paths => FileNames.IsSql(paths.Key) && FileNames.EndsWith(wanted, Dotted(paths.Key)))
            .SelectMany(paths => paths)
            .GroupBy(path => SharedEnding(wanted, Dotted(path)))
            .MaxBy(paths => paths.Key);
        return [.. best ?? Enumerable.Empty<string>()];
    }

    private static string Dotted(string path) => $".{path}".Replace('/', '.').Replace('\\', '.');

    private static int SharedEnding(string first, string second) =>
        Enumerable
            .Zip(Enumerable.Reverse(first.Split('.')), Enumerable.Reverse(second.Split('.')))
            .TakeWhile(pair => pair.First.Equals(pair.Second, StringComparison.OrdinalIgnoreCase))
            .Count();
}
