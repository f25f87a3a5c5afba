using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using Npgsql;
using static Npgsql.PostgresErrorCodes;

namespace MigrationCheck.Corpus.Regression;

/// <summary>Tells the refusals that come from the way we run a file, and say nothing about the statement.</summary>
internal sealed class Exclusions
{
    // These objects would exist if their CREATE had been run, or had found what it needs.
    private readonly HashSet<string> _absent = [];

    public void NoteNotRun(Step step)
    {
        if (StatementKinds.CreatedName(step) is { } name)
        {
            _absent.Add(name);
        }
    }

    public void NoteAccepted(Step step)
    {
        if (StatementKinds.CreatedName(step) is { } name)
        {
            _absent.Remove(name);
        }
    }

    /// <returns>Null when the refusal counts.</returns>
    public Exclusion? Of(PostgresException error)
    {
        if (error.SqlState == InFailedSqlTransaction)
        {
            return Exclusion.AbortedTransaction;
        }

        if (error.SqlState == InsufficientPrivilege)
        {
            return Exclusion.Permission;
        }

        var message = error.MessageText;
        if (!message.EndsWith("does not exist", StringComparison.Ordinal))
        {
            return null;
        }

        if (message.Split(' ')[0] is "role" or "tablespace")
        {
            return Exclusion.AbsentRoleOrTablespace;
        }

        return _absent.Any(name => IsNamedIn(message, name)) ? Exclusion.AbsentFixture : null;
    }

    // A message quotes a name, or puts the argument types after it, as in: function f(integer) does not exist.
    private static bool IsNamedIn(string message, string name)
    {
        string[] forms = [$"\"{name}\"", $".{name}\"", $" {name}(", $".{name}(", $"type {name} "];
        return forms.Any(form => message.Contains(form, StringComparison.Ordinal));
    }
}
