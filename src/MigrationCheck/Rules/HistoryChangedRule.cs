using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Rules;

/// <summary>Reports changes to merged history. It is the one rule about files rather than statements.</summary>
internal static class HistoryChangedRule
{
    public static RuleDescriptor Rule => RuleCatalog.HistoryChanged;

    public static Finding Removed(MigrationTool tool, string path) =>
        AboutFile(
            path,
            tool.RefusesMissingMigrations
                ? $"This merged migration is removed or renamed, so {tool.Name} refuses to migrate where it has run."
                : "This merged migration is removed or renumbered, but databases that ran it keep its effects.",
            "Restore the file, and undo its effects in a new migration."
        );

    /// <summary>A fault such as two heads, for which the tool refuses to migrate.</summary>
    public static Finding Conflict(string path, HistoryConflict conflict) =>
        AboutFile(path, conflict.Message, conflict.Help);

    /// <param name="script">Null for a migration that is not SQL.</param>
    public static Finding? Check(MigrationTool tool, Migration migration, MigrationScript? script) =>
        migration.State switch
        {
            ChangeState.Added => SameVersion(tool, migration) ?? OutOfOrder(tool, migration),
            ChangeState.Edited when script is not null => Edited(tool, migration, script),
            _ => null,
        };

    private static Finding? SameVersion(MigrationTool tool, Migration migration)
    {
        if (migration.SharesVersionWith is not { } other || tool.SameVersionEffect is not { } effect)
        {
            return null;
        }

        return AboutFile(
            migration.Path,
            $"This migration has the same version as {other}, so {tool.Name} {effect}.",
            "Give it a version of its own, after the last merged migration."
        );
    }

    private static Finding? OutOfOrder(MigrationTool tool, Migration migration)
    {
        if (migration.SortsBefore is not { } merged || tool.OutOfOrderEffect is not { } effect)
        {
            return null;
        }

        return AboutFile(
            migration.Path,
            $"This migration sorts before {merged}, which is already merged, so {tool.Name} {effect}.",
            "Give it a version after the last merged migration."
        );
    }

    private static Finding? Edited(MigrationTool tool, Migration migration, MigrationScript script)
    {
        if (migration is not { Kind: MigrationKind.Versioned, LoadMerged: { } loadMerged })
        {
            return null;
        }

        if (FirstDifference(loadMerged(), script) is not { } changed)
        {
            return null;
        }

        var consequence = tool.VerifiesChecksums
            ? $"{tool.Name} finds that its checksum has changed"
            : "databases that ran it never get the change";
        var message = $"The SQL of this merged migration is edited, and {consequence}.";
        return new Finding(Rule, Rule.Severity, script.LocationOf(migration.Path, changed), Target.None, message)
        {
            Help = "Restore the file, and make the change in a new migration.",
            Statement = changed,
        };
    }

    private static Finding AboutFile(string path, string message, string help) =>
        new(Rule, Rule.Severity, new Location(path, 1, 1), Target.None, message) { Help = help };

    /// <summary>The first statement that differs; an empty span when statements are only taken off the end.</summary>
    private static TextSpan? FirstDifference(MigrationScript merged, MigrationScript edited)
    {
        var before = Statements(merged);
        var after = Statements(edited);
        var unchanged = before.Zip(after).TakeWhile(pair => SqlScanner.AreSame(pair.First, pair.Second)).Count();
        if (unchanged < after.Count)
        {
            return after[unchanged].Span;
        }

        return unchanged < before.Count ? new TextSpan(0, 0) : null;
    }

    private static List<SqlText> Statements(MigrationScript script)
    {
        var spans = script.Sections.SelectMany(section => StatementSplitter.Split(script.Sql, section.Span));
        return [.. spans.Select(span => new SqlText(script.Sql, span))];
    }
}
