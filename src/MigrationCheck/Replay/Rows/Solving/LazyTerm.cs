namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// A term that is built when first needed. Most never are, and <see cref="Lazy{T}"/> costs more to set up than they
/// save.
/// </summary>
internal sealed class LazyTerm(Func<Term> build)
{
    public Term Value => field ??= build();

    public static LazyTerm Of(Term value) => new(() => value);
}
