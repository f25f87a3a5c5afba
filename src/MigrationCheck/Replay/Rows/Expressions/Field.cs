using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>A column as a query sees it.</summary>
/// <param name="Value">Its value in one arbitrary row, which is worked out only when needed.</param>
internal sealed record Field(string Name, SqlType? Type, LazyTerm Value)
{
    /// <summary>The table column that it reads directly, as <c>u.id</c> does in <c>FROM users u</c>.</summary>
    public Column? Column { get; init; }

    /// <summary>
    /// The table column whose values it passes on unchanged, also through subqueries and views. In
    /// <c>FROM (SELECT id FROM users WHERE active) u</c>, that is <c>users.id</c> for <c>u.id</c>.
    /// </summary>
    public Column? Origin { get; init; }

    /// <summary>
    /// A table column of which it yields every value. <c>SELECT id FROM users</c> covers <c>users.id</c>, but with a
    /// WHERE or a LIMIT it does not.
    /// </summary>
    public Column? Covers { get; init; }

    public static Field Of(string name, SqlType? type, Func<Term> value) => new(name, type, new LazyTerm(value));
}
