using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// Reads what <c>dotnet ef migrations script</c> and <c>alembic upgrade --sql</c> print: many migrations in one text.
/// </summary>
internal static class OrmScript
{
    /// <summary>This much of a line is enough to tell whether it is a log message.</summary>
    private const int InspectedLineLength = 80;

    private static readonly string[] LogPrefixes =
    [
        "Build started...",
        "Build succeeded.",
        "The Entity Framework tools version ",
        "info: ",
        "warn: ",
        "dbug: ",
        "INFO  [alembic.",
    ];

    private static ReadOnlySpan<byte> EfDollarQuote => "$EF$"u8;

    private static ReadOnlySpan<byte> EfIdColumn => "\"MigrationId\""u8;

    private static ReadOnlySpan<byte> EfIdColumnInSnakeCase => "migration_id"u8;

    private static ReadOnlySpan<byte> AlembicTable => "alembic_version"u8;

    /// <summary>Blanks out the build messages that dotnet-ef prints ahead of the script.</summary>
    public static void BlankLogLines(ScriptBuilder script)
    {
        var isInMessage = false;
        var start = 0;
        while (start < script.Text.Length)
        {
            var end = Lines.EndOf(script.Text, start);
            var line = Encoding.UTF8.GetString(script.Text, start, Math.Min(end - start, InspectedLineLength));
            var continuesMessage = isInMessage && line.StartsWith(' ');
            isInMessage = BeginsLogMessage(line) || continuesMessage;
            if (isInMessage)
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
        if (!IsFromOrm(script.Text))
        {
            return false;
        }

        var statements = StatementSplitter.Split(script.Text, script.Whole);
        var isWholeHistory = statements.Exists(statement => CreatesVersionTable(script, statement));
        if (isWholeHistory && script.HasBaseline)
        {
            // Here the guards matter: they keep what the baseline holds from being made again.
            return false;
        }

        foreach (var statement in statements)
        {
            RemoveGuard(script, statement);
        }

        if (isWholeHistory)
        {
            AddSectionPerMigration(script);
        }
        else
        {
            script.RunWhole(TransactionMode.None);
        }

        return true;
    }

    private static bool BeginsLogMessage(string line) =>
        Array.Exists(LogPrefixes, prefix => line.StartsWith(prefix, StringComparison.Ordinal));

    private static bool IsFromOrm(ReadOnlySpan<byte> text) =>
        Utf8Text.Contains(text, EfDollarQuote)
        || Utf8Text.Contains(text, EfIdColumn)
        || Utf8Text.Contains(text, AlembicTable);

    // As one deploy, a whole history would seem to run on empty tables, where nothing fails. But a deployed database
    // may stand at any of its migrations, so each is a deploy of its own.
    private static void AddSectionPerMigration(ScriptBuilder script)
    {
        var start = 0;
        foreach (var statement in StatementSplitter.Split(script.Text, script.Whole))
        {
            if (RecordsMigration(script, statement))
            {
                AddDeploy(script, new TextSpan(start, statement.End));
                start = statement.End;
            }
        }

        AddDeploy(script, new TextSpan(start, script.Whole.End));
    }

    private static void AddDeploy(ScriptBuilder script, TextSpan span) =>
        script.Sections.Add(new ScriptSection(span, TransactionMode.None) { StartsDeploy = span.Start > 0 });

    private static bool CreatesVersionTable(ScriptBuilder script, TextSpan statement) =>
        Begins(script, statement, "create"u8) && NamesVersionTable(statement.Of(script.Text));

    private static bool RecordsMigration(ScriptBuilder script, TextSpan statement)
    {
        var writesRow = Begins(script, statement, "insert"u8) || Begins(script, statement, "update"u8);
        return writesRow && NamesVersionTable(statement.Of(script.Text));
    }

    // EF Core's table can have any name, but its two columns give it away.
    private static bool NamesVersionTable(ReadOnlySpan<byte> sql) =>
        Utf8Text.Contains(sql, AlembicTable)
        || (Utf8Text.Contains(sql, EfIdColumn) && Utf8Text.Contains(sql, "\"ProductVersion\""u8))
        || (Utf8Text.Contains(sql, EfIdColumnInSnakeCase) && Utf8Text.Contains(sql, "product_version"u8));

    // With --idempotent, EF Core wraps statements in a guard that asks only whether the migration is new:
    //   DO $EF$ BEGIN IF NOT EXISTS(SELECT 1 FROM history WHERE ...) THEN statements END IF; END $EF$
    // This leaves just the statements, if they can stand outside the block.
    private static void RemoveGuard(ScriptBuilder script, TextSpan statement)
    {
        if (GuardedBody(script, statement) is not { } body)
        {
            return;
        }

        var guarded = StatementSplitter.Split(script.Text, body);
        if (guarded.Exists(inner => IsProcedural(script, inner)))
        {
            return;
        }

        script.Blank(statement with { End = body.Start });
        script.Blank(statement with { Start = body.End });
        foreach (var call in guarded.Where(inner => Begins(script, inner, "perform"u8)))
        {
            // PERFORM is PL/pgSQL's SELECT. The space makes the two equally long.
            "SELECT "u8.CopyTo(script.Text.AsSpan(call.Start));
        }
    }

    /// <summary>The text between THEN and END IF, or null when the statement is not EF Core's guard.</summary>
    private static TextSpan? GuardedBody(ScriptBuilder script, TextSpan statement)
    {
        var text = statement.Of(script.Text);
        if (!Begins(script, statement, "do"u8) || !text.EndsWith(EfDollarQuote))
        {
            return null;
        }

        var conditionStart = text.IndexOf("IF NOT EXISTS(SELECT 1 FROM "u8);
        if (conditionStart < 0)
        {
            return null;
        }

        var conditionEnd = Lines.EndOf(text, conditionStart);
        var bodyEnd = text.LastIndexOf("END IF;"u8);
        if (!AsksForMigrationId(text[conditionStart..conditionEnd]) || bodyEnd < conditionEnd)
        {
            return null;
        }

        return new TextSpan(conditionEnd, bodyEnd).Shift(statement.Start);
    }

    private static bool AsksForMigrationId(ReadOnlySpan<byte> condition) =>
        condition.EndsWith("') THEN"u8)
        && (Utf8Text.Contains(condition, EfIdColumn) || Utf8Text.Contains(condition, EfIdColumnInSnakeCase));

    private static bool IsProcedural(ScriptBuilder script, TextSpan statement) =>
        Begins(script, statement, "end"u8)
        || Begins(script, statement, "raise"u8)
        || Begins(script, statement, "execute"u8);

    private static bool Begins(ScriptBuilder script, TextSpan statement, ReadOnlySpan<byte> keyword)
    {
        var lexer = new SqlLexer(script.Text, statement.Start);
        return lexer.IsWord(lexer.Next(), keyword);
    }
}
