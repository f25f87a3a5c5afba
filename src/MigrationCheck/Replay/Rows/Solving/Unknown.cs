using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// A value that is not known: a column as deployed, or a function's result. It is NULL whenever an argument is.
/// Two terms speak of the same value only if they hold the same instance.
/// </summary>
/// <param name="ownNull">It may be NULL even when no argument is.</param>
internal sealed class Unknown(bool ownNull, params Term[] arguments)
    : Term(mayBeNull: ownNull || Array.Exists(arguments, argument => argument.MayBeNull), arguments)
{
    private static long _made;

    /// <summary>Tells it from every other unknown. As a dictionary's key it is quicker than the instance.</summary>
    public long Id { get; } = Interlocked.Increment(ref _made);

    /// <summary>
    /// It may be NULL even when no argument is. That holds for <c>data -&gt;&gt; 'name'</c>, since the key may be
    /// missing, but not for <c>lower(name)</c>.
    /// </summary>
    public bool OwnNull { get; } = ownNull;

    /// <summary>
    /// It counts as maybe NULL only for lack of knowledge, like the result of a function that nobody has vetted.
    /// A nullable column is no guess, because the schema says that it can be NULL.
    /// </summary>
    public bool IsGuess { get; init; }

    public SqlType? Type { get; init; }

    /// <summary>The only values that it can have, such as the labels of an enum.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    /// <summary>The most characters that it can have, such as 20 for a <c>varchar(20)</c>.</summary>
    public decimal? MaxLength { get; init; }

    /// <summary>
    /// No two rows get the same value, and none gets one that the table had before, as with <c>gen_random_uuid()</c>.
    /// </summary>
    public bool IsFresh { get; init; }

    /// <summary>It is fresh because it counts up, like <c>nextval</c>, so it has no fixed length.</summary>
    public bool IsCounter { get; init; }

    /// <summary>
    /// The argument that can be read back from the result, such as <c>id</c> in <c>'user-' || id</c>. Rows that differ
    /// in that argument differ in the result too.
    /// </summary>
    public Term? Preserves { get; init; }

    /// <summary>
    /// The columns in which the value also occurs, unless it is NULL. With <c>user_id REFERENCES users (id)</c>, a
    /// value of <c>user_id</c> occurs in <c>users.id</c>.
    /// </summary>
    public IReadOnlyList<ColumnContent> OccursIn { get; init; } = [];

    /// <summary>The function that it is the result of, if equal arguments give equal results.</summary>
    public FunctionCall? Call { get; init; }

    /// <summary>The value of the same kind in some other row.</summary>
    public Unknown Another(FunctionCall? call = null) =>
        new(ownNull: MayBeNull)
        {
            Call = call,
            IsGuess = IsGuess,
            Type = Type,
            Labels = Labels,
            MaxLength = MaxLength,
            IsFresh = IsFresh,
            IsCounter = IsCounter,
            OccursIn = OccursIn,
        };
}

/// <summary>The function and the arguments that an unknown is the result of.</summary>
/// <param name="IsStrict">The result is NULL when an argument is.</param>
internal sealed record FunctionCall(string Name, Term[] Arguments, bool IsStrict)
{
    /// <summary>
    /// Set by <see cref="FunctionTerms.PerRow"/>, whose result is the value that a query gave to the row with a certain
    /// key. This is the value that the query gives to an arbitrary row.
    /// </summary>
    public Unknown? Template { get; init; }
}

/// <summary>
/// The values of a column, as long as none is removed or changed. <c>DELETE FROM users</c> starts a new version of
/// <c>users.id</c>, so a value that occurred in the old version is not known to occur in the new one.
/// </summary>
internal sealed record ColumnContent(Column Column, int Version);
