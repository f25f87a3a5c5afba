using System.Text;
using MigrationCheck.Configuration;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;

namespace MigrationCheck.Tests.Histories;

/// <summary>Short ways to run a search and look at what it found.</summary>
internal static class Discover
{
    public static ProjectConfiguration Configured(string toml) =>
        ConfigurationFile.Read(Encoding.UTF8.GetBytes(toml), ProjectConfiguration.DefaultFileName);

    public static Discovery All(this MemoryTree tree, string toml = "") =>
        new HistoryFinder(Configured(toml)).InTree(tree);

    public static History Only(this MemoryTree tree, string toml = "") =>
        tree.All(toml).Histories.ShouldHaveSingleItem();

    public static Discovery Named(this MemoryTree tree, params string[] paths) =>
        new HistoryFinder(ProjectConfiguration.Empty).InFiles(tree, paths);

    public static Discovery Changing(this MemoryTree before, params (string Path, string? Text)[] edits) =>
        before.ChangingWith("", edits);

    public static Discovery ChangingWith(
        this MemoryTree before,
        string toml,
        params (string Path, string? Text)[] edits
    ) =>
        new HistoryFinder(Configured(toml)).InChange(
            before,
            before.With(edits),
            [
                .. edits.Select(edit => new FileChange(
                    before.ContainsKey(edit.Path) ? edit.Path : null,
                    edit.Text is null ? null : edit.Path
                )),
            ]
        );

    /// <summary>
    /// The migrations below the root, marked <c>+</c> if added, <c>*</c> if edited, <c>?</c> if not SQL and <c>@</c> if
    /// repeatable.
    /// </summary>
    public static string Outline(this History history) =>
        string.Join(
            ' ',
            history.Migrations.Select(migration =>
                (
                    migration.State switch
                    {
                        ChangeState.Added => "+",
                        ChangeState.Edited => "*",
                        _ => "",
                    }
                )
                + (
                    migration.Kind switch
                    {
                        MigrationKind.NotSql => "?",
                        MigrationKind.Repeatable => "@",
                        _ => "",
                    }
                )
                + (
                    TreePath.IsWithin(migration.Path, history.Root)
                        ? TreePath.Below(history.Root, migration.Path)
                        : migration.Path
                )
            )
        );

    public static string Outline(this Discovery discovery) => discovery.Histories.ShouldHaveSingleItem().Outline();

    /// <summary>Loads one file under a layout.</summary>
    public static MigrationScript Script(string layout, string text, string placeholders = "")
    {
        var path = layout switch
        {
            "flyway" => "V1__a.sql",
            "prisma" => "1_a/migration.sql",
            "pop" => "1_a.up.sql",
            _ => "1_a.sql",
        };
        return new MemoryTree { ["db/" + path] = text }
            .Only($"[[history]]\nroot = 'db'\nlayout = '{layout}'\n[placeholders]\n{placeholders}")
            .Migrations[0]
            .Load();
    }

    /// <summary>Every statement, with single spaces and without comments.</summary>
    public static List<string> Statements(this MigrationScript script) =>
        [.. script.Sections.SelectMany(script.StatementsOf)];

    /// <summary>Each section that holds a statement, as its mode and its statements.</summary>
    public static List<string> Units(this MigrationScript script) =>
        [
            .. script
                .Sections.Where(section => script.StatementsOf(section).Any())
                .Select(section =>
                    $"{(section.IsConditional ? "maybe " : "")}{section.Transaction}: {string.Join(" | ", script.StatementsOf(section))}"
                ),
        ];

    private static IEnumerable<string> StatementsOf(this MigrationScript script, ScriptSection section) =>
        StatementSplitter
            .Split(script.Sql, section.Span)
            .Select(span =>
                string.Join(' ', script.Text(span).Split([' ', '\n', '\t'], StringSplitOptions.RemoveEmptyEntries))
            );
}
