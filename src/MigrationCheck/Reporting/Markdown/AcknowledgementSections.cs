using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The parts of a comment that say how to acknowledge a finding, and which ones are acknowledged.</summary>
internal static class AcknowledgementSections
{
    public static void AddAcknowledged(this CommentDraft draft, List<Finding> findings)
    {
        if (findings.Count == 0)
        {
            return;
        }

        draft.AddCollapsible($"Acknowledged ({Number(findings.Count)})", () =>
            draft.AddList(findings, finding => DescribeAcknowledged(draft, finding), draft.MaxRows)
        );
    }

    public static void AddHowToAcknowledge(this CommentDraft draft, Finding example)
    {
        var context = draft.Context;
        var file = example.Location.File;
        var configurationFile = Code(context.ConfigurationFile);
        var entry = Block("toml", ConfigurationEntry(context, example));

        var isRemoved = context.Histories.Any(history => history.Removed.Contains(file));
        if (isRemoved)
        {
            draft.Add($"**Intended?** A removed file cannot hold a comment, so say why in {configurationFile}:");
            draft.Add(entry);
            return;
        }

        if (AcknowledgementIn(file, example.Rule) is not { } comment)
        {
            draft.Add($"**Intended?** JSON cannot hold a comment, so say why in {configurationFile}:");
            draft.Add(entry);
            return;
        }

        draft.Add(
            $"**Intended?** Say why in the migration: `{comment}` "
                + "covers the file, and `ack-next` only the next statement."
        );
        if (context.HistoryOf(file)?.Tool is { VerifiesChecksums: true } tool)
        {
            draft.Add(
                $"{tool.Name} notices when an applied migration is edited. "
                    + $"If this one already ran somewhere, add this to {configurationFile} instead:"
            );
            draft.Add(entry);
        }
    }

    private static string ConfigurationEntry(CommentContext context, Finding finding)
    {
        // Paths in the configuration start at its own folder.
        var folder = TreePath.FolderOf(context.ConfigurationFile);
        var file = finding.Location.File;
        var path = folder.Length > 0 ? TreePath.Between(folder, file) : file;
        return "[[acknowledge]]\n"
            + $"rule = \"{finding.Rule.Id}\"\n"
            + $"file = {TomlString(path)}\n"
            + "reason = \"<reason>\"";
    }

    private static string TomlString(string text) => $"\"{string.Concat(text.Select(EscapeForToml))}\"";

    private static string EscapeForToml(char character)
    {
        if (character is '"' or '\\')
        {
            return $"\\{character}";
        }

        return char.IsControl(character) ? $"\\u{(int)character:X4}" : character.ToString();
    }

    private static string DescribeAcknowledged(CommentDraft draft, Finding finding)
    {
        var place = draft.Place(finding.Location.File, finding.Location.Line);
        var message = ProseWithName(finding.Message, finding.Target.ToString());
        var reason = Prose(finding.AcknowledgedBecause!);
        return $"{place}: **{finding.Rule.Id}** {message}<br>**Reason:** {reason}";
    }
}
