using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay;

/// <summary>A migration with the statements of each of its sections.</summary>
internal sealed record ParsedMigration(
    Migration Migration,
    MigrationScript Script,
    IReadOnlyList<(ScriptSection Section, IEnumerable<Statement> Statements)> Sections
)
{
    /// <summary>
    /// A file longer than this is parsed while it is replayed, so that its statements are never all in memory.
    /// </summary>
    private const int MaxBytesParsedAtOnce = 4 * 1024 * 1024;

    public static ParsedMigration Of(Migration migration)
    {
        var script = migration.Load();
        var sections = new (ScriptSection, IEnumerable<Statement>)[script.Sections.Count];
        for (var i = 0; i < sections.Length; i++)
        {
            var section = script.Sections[i];
            sections[i] = (section, StatementsOf(script, section));
        }

        return new ParsedMigration(migration, script, sections);
    }

    private static IEnumerable<Statement> StatementsOf(MigrationScript script, ScriptSection section)
    {
        var statements = ScriptParser.Parse(new SqlText(script.Sql, section.Span));
        if (script.Sql.Length > MaxBytesParsedAtOnce)
        {
            return statements;
        }

        return statements as List<Statement> ?? statements.ToList();
    }
}
