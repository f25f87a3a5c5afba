namespace MigrationCheck.Rules.Values.Limits;

/// <summary>Why a cast, an assignment or a function may refuse a value.</summary>
/// <param name="Circumstance">Completes "fails if", as in "a value is longer than 10 characters".</param>
internal sealed record Refusal(string SqlState, string Circumstance)
{
    /// <summary>Given a column as SQL, writes a condition that is true for exactly the refused values.</summary>
    public Func<string, string>? IsRefusedSql { get; init; }

    /// <summary>The condition needs <c>pg_input_is_valid</c>, which came with PostgreSQL 16.</summary>
    public bool NeedsInputTest { get; init; }
}
