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

    public static ParsedMigration Of(Migration migration) => Parse(migration, isForRules: false, mentions: null);

    /// <param name="isForRules">
    /// Also reads what the rules will ask for, namely clauses and the bodies of routines. Otherwise they are parsed on
    /// first use, which is on the thread of the replay.
    /// </param>
    /// <param name="mentions">Null leaves every statement to the parser.</param>
    public static ParsedMigration Parse(Migration migration, bool isForRules, RoutineMentions? mentions)
    {
        var script = migration.Load();
        var sections = new (ScriptSection, IEnumerable<Statement>)[script.Sections.Count];
        for (var i = 0; i < sections.Length; i++)
        {
            var section = script.Sections[i];
            sections[i] = (section, StatementsOf(script, section, isForRules, mentions));
        }

        return new ParsedMigration(migration, script, sections);
    }

    private static IEnumerable<Statement> StatementsOf(
        MigrationScript script,
        ScriptSection section,
        bool isForRules,
        RoutineMentions? mentions
    )
    {
        var statements = ScriptParser.Parse(new SqlText(script.Sql, section.Span), withClauses: isForRules, mentions);
        if (script.Sql.Length > MaxBytesParsedAtOnce)
        {
            return statements;
        }

        var parsed = statements as List<Statement> ?? statements.ToList();

        // A dump turns the check of bodies off, and then few of them are ever read.
        if (isForRules && script.Sql.AsSpan().IndexOf("check_function_bodies"u8) < 0)
        {
            ParseRoutineBodies(parsed);
        }

        return parsed;
    }

    private static void ParseRoutineBodies(List<Statement> statements)
    {
        foreach (var routine in statements.SelectMany(statement => statement.Operations).OfType<CreateRoutine>())
        {
            // Of a body in PL/pgSQL, the rules mostly ask only whether it parses.
            if (routine.IsValidPlpgsql is not { Value: true })
            {
                _ = routine.Body.Value;
            }
        }
    }
}
