using System.Text;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Reporting.Text;

/// <summary>Writes the SQL that a migration is taken to send, with the lines that it comes from as comments.</summary>
internal sealed class SqlListing(string path, MigrationScript script)
{
    private const int MaxQuoted = 160;

    private readonly StringBuilder _text = new();
    private readonly Queue<OpaqueStep> _opaqueSteps = new(script.OpaqueSteps);
    private int _lastLine;

    public static string Of(Migration migration) => new SqlListing(migration.Path, migration.Load()).Write();

    private string Write()
    {
        AddComment(path);
        var isInTransaction = false;
        foreach (var section in script.Sections)
        {
            var isWrapped = section.Transaction is TransactionMode.Wrapped or TransactionMode.WholeDeploy;
            if (isWrapped && !isInTransaction)
            {
                _text.Append("BEGIN;\n");
            }

            AddStatements(section);
            isInTransaction = isWrapped && section.LeavesTransactionOpen;
            if (isWrapped && !isInTransaction)
            {
                _text.Append("COMMIT;\n");
            }
        }

        AddOpaqueSteps(beforeOffset: int.MaxValue);
        return _text.ToString();
    }

    private void AddStatements(ScriptSection section)
    {
        foreach (var statement in StatementSplitter.Split(script.Sql, section.Span))
        {
            AddOpaqueSteps(statement.Start);
            AddSourceLine(statement.Start);
            if (section.IsConditional)
            {
                AddComment("This runs only under a condition.");
            }

            _text.Append(Printable(script.Text(statement))).Append(";\n");
        }

        AddOpaqueSteps(section.Span.End);
    }

    private void AddOpaqueSteps(int beforeOffset)
    {
        while (_opaqueSteps.TryPeek(out var step) && step.Offset < beforeOffset)
        {
            _opaqueSteps.Dequeue();
            AddSourceLine(step.Offset);
            AddComment($"Not read: {step.Reason}.");
        }
    }

    private void AddSourceLine(int offset)
    {
        var line = script.Locate(offset).Line;
        if (line == _lastLine)
        {
            return;
        }

        _lastLine = line;
        var code = script.Source.LineText(line).Trim();
        var quoted = code.Length > MaxQuoted ? $"{code[..MaxQuoted]}..." : code;
        AddComment(script.IsGenerated ? $"line {line}: {quoted}" : $"line {line}");
    }

    // A line break would end the comment, and what follows would be SQL.
    private void AddComment(string text) => _text.Append($"-- {Printable(text.ReplaceLineEndings(" "))}\n");

    /// <summary>A control character could give commands to a terminal.</summary>
    private static string Printable(string text) =>
        string.Concat(
            text.Select(character =>
                char.IsControl(character) && character is not ('\n' or '\t') ? '\uFFFD' : character
            )
        );
}
