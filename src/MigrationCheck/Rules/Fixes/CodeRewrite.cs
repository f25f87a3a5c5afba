using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>Has a framework's front end write, in its own words, a rewrite that must commit on its own.</summary>
internal static class CodeRewrite
{
    /// <param name="rewrite">It adds CONCURRENTLY to CREATE INDEX, or leaves the statement as it is.</param>
    /// <returns>Null where the framework or the code has no simple way.</returns>
    public static CodeFix? Of(Step step, Rewrite rewrite)
    {
        var script = step.Site.Script;
        if (script.EditCode is not { } edit || rewrite.AddsStatements || step.Database.Transaction.HasWrittenBegin)
        {
            return null;
        }

        var source = script.Map.ToSource(step.Site.Statement.Text.Span);
        var isInString = StringEdit.IsInString(step.Site);
        var request = new AutocommitRequest(source.Start)
        {
            IsInString = isInString,
            AddsConcurrently = !isInString && rewrite.Replacements.Count > 0,
            LeavesTransaction = !Autocommit.IsOn(step),
            IsOnlyStatement = Autocommit.IsOnlyStatement(step.Site),
        };

        // A string is sent as one query, and a call in a loop may also reach a table that refuses CONCURRENTLY.
        var canBeEdited = isInString
            ? request is { LeavesTransaction: true, IsOnlyStatement: true }
            : script.Map.Mappings.Count(piece => piece.Source == source) == 1;
        if (!canBeEdited || edit(request) is not { } fix)
        {
            return null;
        }

        return fix with
        {
            IsSafe = fix.IsSafe && rewrite.Applicability == Applicability.Safe,
        };
    }
}
