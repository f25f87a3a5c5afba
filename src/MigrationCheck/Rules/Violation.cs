using MigrationCheck.Diagnostics;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules;

/// <summary>What to do about a violation.</summary>
/// <param name="Help">One or two plain sentences.</param>
internal sealed record Remedy(string Help, Rewrite? Fix = null);

/// <summary>What a rule reports, before it is placed, ranked and matched with acknowledgements.</summary>
internal sealed record Violation(Target Target, string Message)
{
    /// <summary>The error code that PostgreSQL would raise, if that is not the rule's usual one.</summary>
    public string? SqlState { get; init; }

    /// <summary>A warning even where the rule may block.</summary>
    public bool IsWarning { get; init; }

    /// <inheritdoc cref="Finding.IsCertain"/>
    public bool IsCertain { get; init; }

    /// <summary>
    /// It is called once the migration has run, so that it can allow for the constraints that later statements add.
    /// </summary>
    public Func<Remedy>? Remedy { get; init; }

    /// <summary>Whether later statements have undone this. It is called once the migration has run.</summary>
    public Func<bool>? IsUndone { get; init; }

    /// <inheritdoc cref="Finding.Preflight"/>
    public PreflightQuery? Preflight { get; init; }

    /// <summary>Where it points, if not at the operation.</summary>
    public Site? Site { get; init; }

    public Revert? Revert { get; init; }

    /// <summary>The columns it is about, beyond the operation's own.</summary>
    public IReadOnlyList<Column> Columns { get; init; } = [];

    /// <summary>The rules whose later findings about its target have the same cause.</summary>
    public IReadOnlyList<RuleDescriptor> Explains { get; init; } = [];

    /// <summary>Its target does not exist, which is the cause of any later finding about it.</summary>
    public bool TargetIsMissing { get; init; }
}
