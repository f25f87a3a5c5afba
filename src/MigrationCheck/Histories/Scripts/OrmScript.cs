using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>What <c>dotnet ef migrations script</c> and <c>alembic upgrade --sql</c> print: many migrations in one text.</summary>
internal static class OrmScript
{
    private static readonly string[] LogLines =
    [
        "Build started...",
        "Build succeeded.",
        "The Entity Framework tools version ",
        "info: ",
        "warn: ",
        "dbug: ",
        "INFO  [alembic.",
    ];

    private static ReadOnlySpan<byte> EfQuote => "$EF$"u8;

    /// <summary>dotnet-ef reports its build on standard output, ahead of the script.</summary>
    public static void BlankLogLines(ScriptBuilder script)
    {
        var inMessage = false;
        for (var start = 0; start < script.Text.Length; )
        {
            var end = CommentLine.LineEnd(script.Text, start);
            var line = Encoding.UTF8.GetString(script.Text, start, Math.Min(end - start, 80));
            inMessage =
                Array.Exists(LogLines, log => line.StartsWith(log, StringComparison.Ordinal))
                || (inMessage && line.StartsWith(' '));
            if (inMessage)
            {
                script.Blank(new TextSpan(start, end));
            }
            else if (line.Length > 0)
            {
                return;
            }

            start = end + 1;
        }
    }

    /// <summary>Adds the sections, unless the script does not record its migrations as these tools do.</summary>
    public static bool TryShape(ScriptBuilder script)
    {
        if (
            script.Text.AsSpan() is var text
            && text.IndexOf(EfQuote) < 0
            && text.IndexOf("\"MigrationId\""u8) < 0
            && text.IndexOf("alembic_version"u8) < 0
        )
        {
            return false;
        }

        // With a baseline, the guards of a whole history matter: they keep what the baseline holds from being made again.
        var statements = StatementSplitter.Split(script.Text, script.Whole);
        var isWholeHistory = statements.Exists(statement =>
            Begins(script, statement, "create"u8) && NamesVersionTable(script, statement)
        );
        if (isWholeHistory && script.HasBaseline)
        {
            return false;
        }

        statements.ForEach(statement => RemoveGuard(script, statement));

        // A whole history would seem to run on empty tables, where nothing fails. A database may stand at any of its migrations.
        var start = 0;
        foreach (var statement in isWholeHistory ? StatementSplitter.Split(script.Text, script.Whole) : [])
        {
            if (
                (Begins(script, statement, "insert"u8) || Begins(script, statement, "update"u8))
                && NamesVersionTable(script, statement)
            )
            {
                AddSection(statement.End);
            }
        }

        AddSection(script.Whole.End);
        return true;

        void AddSection(int end)
        {
            script.Sections.Add(
                new ScriptSection(new TextSpan(start, end), TransactionMode.None) { StartsDeploy = start > 0 }
            );
            start = end;
        }
    }

    private static bool Begins(ScriptBuilder script, TextSpan statement, ReadOnlySpan<byte> keyword)
    {
        var lexer = new SqlLexer(script.Text, statement.Start);
        return lexer.IsWord(lexer.Next(), keyword);
    }

    // EF Core's table can have any name, but these two columns give it away.
    private static bool NamesVersionTable(ScriptBuilder script, TextSpan statement)
    {
        var text = statement.Of(script.Text);
        return text.IndexOf("alembic_version"u8) >= 0
            || (text.IndexOf("\"MigrationId\""u8) >= 0 && text.IndexOf("\"ProductVersion\""u8) >= 0)
            || (text.IndexOf("migration_id"u8) >= 0 && text.IndexOf("product_version"u8) >= 0);
    }

    // DO $EF$ BEGIN IF NOT EXISTS(SELECT 1 FROM history WHERE ...) THEN statements END IF; END $EF$ asks only whether the migration is new.
    private static void RemoveGuard(ScriptBuilder script, TextSpan statement)
    {
        var text = statement.Of(script.Text);
        if (
            !Begins(script, statement, "do"u8)
            || !text.EndsWith(EfQuote)
            || text.IndexOf("IF NOT EXISTS(SELECT 1 FROM "u8) is not (>= 0 and var guard)
        )
        {
            return;
        }

        var condition = text[guard..CommentLine.LineEnd(text, guard)];
        var body = new TextSpan(
            statement.Start + guard + condition.Length,
            statement.Start + text.LastIndexOf("END IF;"u8)
        );
        if (
            !condition.EndsWith("') THEN"u8)
            || (condition.IndexOf("\"MigrationId\""u8) < 0 && condition.IndexOf("migration_id"u8) < 0)
            || body.Length < 0
        )
        {
            return;
        }

        var inner = StatementSplitter.Split(script.Text, body);
        if (!inner.Exists(part => IsProcedural(script, part)))
        {
            script.Blank(statement with { End = body.Start });
            script.Blank(statement with { Start = body.End });
            foreach (var call in inner.Where(part => Begins(script, part, "perform"u8)))
            {
                "SELECT "u8.CopyTo(script.Text.AsSpan(call.Start));
            }
        }
    }

    private static bool IsProcedural(ScriptBuilder script, TextSpan statement) =>
        Begins(script, statement, "end"u8)
        || Begins(script, statement, "raise"u8)
        || Begins(script, statement, "execute"u8);
}
