using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>
/// An equality that looks a row up by a value at hand. In <c>UPDATE orders ... FROM users WHERE users.id = user_id</c>,
/// the source is <c>users</c>, the key is <c>users.id</c>, and the value is <c>user_id</c>.
/// </summary>
/// <param name="Key">A column of which the source yields every value.</param>
internal readonly record struct KeyLink(Expr Condition, Source Source, Column Key, Expr Value)
{
    /// <summary>Reads a condition as a link from a reached source to an unreached one, if it is that.</summary>
    public static KeyLink? Of(Expr condition, Scope scope, HashSet<Source> unreached)
    {
        if (condition is not Operator { Symbol: "=", Operands: [ColumnRef left, ColumnRef right] })
        {
            return null;
        }

        return LookingUp(key: left, value: right) ?? LookingUp(key: right, value: left);

        KeyLink? LookingUp(ColumnRef key, ColumnRef value)
        {
            if (scope.Find(key) is not ({ } source, { Covers: { } column }) || !unreached.Contains(source))
            {
                return null;
            }

            var isValueAtHand = scope.Find(value) is { } found && !unreached.Contains(found.Source);
            return isValueAtHand ? new KeyLink(condition, source, column, value) : null;
        }
    }

    /// <summary>True exactly when the value occurs in the key's column, which a foreign key may guarantee.</summary>
    public Term FindsRow(IReadOnlyRowFacts rows, Evaluator evaluator) => rows.Occurs(evaluator.Evaluate(Value), Key);
}
