namespace MigrationCheck.Analysis.Data.Live;

/// <summary>What came of one statement. It holds nothing of a server's message, which could quote a value.</summary>
/// <param name="Text">
/// The first column of the first row; empty when there is none. Null when the statement failed.
/// </param>
/// <param name="SqlState">The error's code; null when the statement ran, or when the connection was lost.</param>
internal sealed record LiveReply(string? Text, string? SqlState = null)
{
    /// <summary>Why there is no answer, as the rest of a sentence.</summary>
    public string Failure { get; init; } =
        SqlState switch
        {
            null => "the connection was lost",
            "57014" => "it reached the statement timeout",
            "55P03" => "it reached the lock timeout",
            "42501" => "the role lacks a privilege, or row security would hide rows",
            _ => $"the database answered with error {SqlState}",
        };
}

/// <summary>An open connection to the user's database.</summary>
internal interface ILiveDatabase : IDisposable
{
    /// <summary>Sends the text as one statement, unchanged, with texts for its parameters.</summary>
    /// <param name="patience">How long to wait before the connection is given up.</param>
    LiveReply Run(string sql, IReadOnlyList<string> parameters, TimeSpan patience);
}
