using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Rules;

/// <summary>The one rule about files rather than statements.</summary>
internal static class HistoryChangedRule
{
    public static RuleDescriptor Rule => RuleCatalog.HistoryChanged;

    public static Finding Removed(string path) =>
        new(
            Rule,
            Rule.Severity,
            new Location(path, 1, 1),
            Target.None,
            "This merged migration is removed or renumbered, but databases that ran it keep its effects."
        )
        {
            Help = "Restore the file, and undo its effects in a new migration.",
        };

    /// <param name="script">Null for a migration that is not SQL.</param>
    public static Finding? Check(MigrationTool tool, Migration migration, MigrationScript? script)
    {
        if (
            migration is { State: ChangeState.Added, SharesVersionWith: { } twin }
            && tool.SameVersionEffect is { } clash
        )
        {
            return new Finding(
                Rule,
                Rule.Severity,
                new Location(migration.Path, 1, 1),
                Target.None,
                $"This migration has the same version as {twin}, so {tool.Name} {clash}."
            )
            {
                Help = "Give it a version of its own, after the last merged migration.",
            };
        }

        if (migration is { State: ChangeState.Added, SortsBefore: { } later } && tool.OutOfOrderEffect is { } effect)
        {
            return new Finding(
                Rule,
                Rule.Severity,
                new Location(migration.Path, 1, 1),
                Target.None,
                $"This migration sorts before {later}, which is already merged, so {tool.Name} {effect}."
            )
            {
                Help = "Give it a version after the last merged migration.",
            };
        }

        if (
            migration is not { State: ChangeState.Edited, Kind: MigrationKind.Versioned, LoadMerged: { } loadMerged }
            || script is null
            || FirstDifference(loadMerged(), script) is not { } changed
        )
        {
            return null;
        }

        var consequence = tool.VerifiesChecksums
            ? $"{tool.Name} finds that its checksum has changed"
            : "databases that ran it never get the change";
        return new Finding(
            Rule,
            Rule.Severity,
            script.LocationOf(migration.Path, changed),
            Target.None,
            $"The SQL of this merged migration is edited, and {consequence}."
        )
        {
            Help = "Restore the file, and make the change in a new migration.",
            Statement = changed,
        };
    }

    /// <summary>The first statement that differs; an empty span when statements are only taken away.</summary>
    private static TextSpan? FirstDifference(MigrationScript merged, MigrationScript edited)
    {
        var (before, after) = (Statements(merged), Statements(edited));
        var same = before.Zip(after).TakeWhile(pair => SqlScanner.AreSame(pair.First, pair.Second)).Count();
        return same < after.Count ? after[same].Span
            : same < before.Count ? default(TextSpan)
            : null;
    }

    private static List<SqlText> Statements(MigrationScript script) =>
        [
            .. script
                .Sections.SelectMany(section => StatementSplitter.Split(script.Sql, section.Span))
                .Select(span => new SqlText(script.Sql, span)),
        ];
}
