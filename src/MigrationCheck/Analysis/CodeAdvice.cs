using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Analysis;

/// <summary>Fits a finding's advice to a migration that is written in code.</summary>
internal static class CodeAdvice
{
    public static Finding Adapt(Finding finding, MigrationScript script, MigrationTool tool)
    {
        if (!script.IsGenerated)
        {
            return finding;
        }

        var statement = finding.Statement;
        var isRawSql = script.Map.Within(statement).Any(piece => piece.Kind == MappingKind.Copied);
        var code = script.Source.Text(script.Map.ToSource(statement));
        if (tool.Advise?.Invoke(new AdviceRequest(finding, script.Text(statement), code, isRawSql)) is { } advice)
        {
            var fixInCode = finding.Fix is { Language: not Fix.SqlLanguage } ? finding.Fix : null;
            return finding with { Help = advice, Fix = fixInCode };
        }

        return isRawSql ? finding : ForGeneratedSql(finding, tool);
    }

    /// <summary>The author never wrote the statement, so a fix in SQL has no place to go in the file.</summary>
    private static Finding ForGeneratedSql(Finding finding, MigrationTool tool)
    {
        if (finding.Fix is not { Edits.Count: 0, Language: Fix.SqlLanguage })
        {
            return finding;
        }

        var suggestsName = finding.Message.Contains("; did you mean ", StringComparison.Ordinal);
        if (suggestsName)
        {
            return finding with { Fix = null };
        }

        var note = $"The fix shows the SQL that {tool.Name} should send in place of this step.";
        return finding with { Help = finding.Help is null ? note : $"{finding.Help} {note}" };
    }
}
