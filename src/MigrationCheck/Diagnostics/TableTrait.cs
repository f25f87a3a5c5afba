namespace MigrationCheck.Diagnostics;

/// <summary>Which answers a <see cref="TableTrait"/> bears on.</summary>
internal enum TraitKind
{
    /// <summary>A constraint or unique index. It bears on all.</summary>
    Constraint,

    /// <summary>Something that changes or refuses a written row.</summary>
    Write,

    Partition,

    /// <summary>The name of an index or constraint, which a statement may want for a new one.</summary>
    Name,
}

/// <summary>Something that a table has besides its columns, in the same words for a history and a database.</summary>
/// <param name="Text">For example "a CHECK on (age)".</param>
internal sealed record TableTrait(TraitKind Kind, string Text)
{
    /// <summary>A database may have it or not.</summary>
    public bool IsDoubtful { get; init; }
}
