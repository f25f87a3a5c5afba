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
            return finding with { Help = advice, Fix = null };
        }

        return finding;
    }
}
