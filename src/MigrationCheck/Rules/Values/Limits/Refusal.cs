using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Preflight;
using MigrationCheck.Rules.TypeChanges;
using MigrationCheck.Rules.Values.Bounds;
using MigrationCheck.Rules.Values.Walking;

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
