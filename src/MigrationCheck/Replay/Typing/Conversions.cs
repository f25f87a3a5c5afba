using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>An expression with its type.</summary>
/// <param name="Type">Null when it is not known.</param>
/// <param name="IsDoubtful">The type rests on an object that may have changed unseen.</param>
internal sealed record Operand(Expr Expr, SqlType? Type, bool IsDoubtful = false);

/// <summary>Converts values to the types that their context wants, and logs what that takes or why it fails.</summary>
internal sealed class Conversions(IReadOnlyCatalog catalog, Casts casts, TypingLog log)
{
    private const int LongestQuote = 60;

    /// <summary>Nothing is claimed when either type is unknown.</summary>
    /// <returns>False when there is surely no such cast. The caller words that.</returns>
    public bool TryConvert(Operand value, SqlType? target, CastContext context, bool isDoubtful = false)
    {
        if (target is not null && value is { Type.IsUntyped: true })
        {
            ReadConstant(value, target.Underlying, isDoubtful);
            return true;
        }

        if (value.Type is not { } source || target is null)
        {
            // A constant is converted while the statement is parsed, whatever the type.
            if (value.Type is not { IsUntyped: true })
            {
                log.NoteUnresolved();
            }

            return true;
        }

        var cast = casts.Find(source, target, context);
        if (catalog.HasCustomCasts && cast is null or { Method: CastMethod.ThroughText })
        {
            log.NoteUnresolved();
            return true;
        }

        if (cast is not { Volatility: var volatility })
        {
            log.NoteUnresolved();
            return false;
        }

        log.NoteVolatility(volatility, () => $"the cast from {source.WithoutModifiers} to {target.WithoutModifiers}");
        return true;
    }

    public void Cast(Operand value, SqlType? target)
    {
        if (!TryConvert(value, target, CastContext.Explicit))
        {
            var message = $"There is no cast from {value.Type} to {target}";
            log.Report(new TypeProblem(ProblemKind.NoCast, message), value.IsDoubtful);
        }
    }

    /// <param name="place">What takes the value, such as "column users.age".</param>
    public void Assign(Operand value, SqlType? target, string place, bool isDoubtful)
    {
        if (value.Expr is not DefaultValue && !TryConvert(value, target, CastContext.Assignment, isDoubtful))
        {
            var message = $"A value of type {value.Type} cannot be assigned to {place}, which is of type {target}";
            log.Report(new TypeProblem(ProblemKind.Mismatch, message), isDoubtful || value.IsDoubtful);
        }
    }

    /// <param name="construct">What needs the condition, such as "WHERE".</param>
    public void RequireBoolean(Operand value, string construct)
    {
        if (!TryConvert(value, Types.Boolean, CastContext.Assignment))
        {
            var message = $"{construct} needs a boolean, but is given a value of type {value.Type}";
            log.Report(new TypeProblem(ProblemKind.Mismatch, message), value.IsDoubtful);
        }
    }

    /// <summary>Converts the inputs of UNION, CASE or the like to one type, and gives that type.</summary>
    public SqlType? Unify(IReadOnlyList<Operand> values, string construct)
    {
        var types = values.Select(value => value.Type).OfType<SqlType>().ToList();
        if (types.Count == 0 || types.Count < values.Count)
        {
            log.NoteUnresolved();
            return null;
        }

        var isDoubtful = values.Any(value => value.IsDoubtful);
        if (casts.CommonType(types, out var clash) is not { } common)
        {
            var message = $"{construct} cannot match the types {clash.First} and {clash.Second}";
            log.Report(new TypeProblem(ProblemKind.Mismatch, message), isDoubtful);
            return null;
        }

        foreach (var value in values)
        {
            if (!TryConvert(value, common, CastContext.Implicit, isDoubtful))
            {
                var message = $"{construct} cannot convert {value.Type} to {common}";
                log.Report(new TypeProblem(ProblemKind.NoCast, message), isDoubtful);
                return null;
            }
        }

        return common;
    }

    private static string Quote(string text) =>
        text.Length > LongestQuote ? $"'{text[..LongestQuote]}...'" : $"'{text}'";

    private void ReadConstant(Operand value, SqlType type, bool isDoubtful)
    {
        if (value.Expr is Literal { Kind: LiteralKind.Text } literal)
        {
            ReadText(literal.Value, type, isDoubtful);
        }
    }

    private void ReadText(string text, SqlType type, bool isDoubtful)
    {
        var sqlState = Literals.IsInvalid(text, type) ? SqlStates.InvalidText : DateLiterals.ErrorFor(text, type);
        if (sqlState is not null)
        {
            var message = $"{Quote(text)} is not a valid value of type {type.WithoutModifiers}";
            log.Report(new TypeProblem(ProblemKind.InvalidLiteral, message) { SqlState = sqlState }, isDoubtful);
        }
        else if (type.IsArray)
        {
            foreach (var element in Literals.ElementsOf(text))
            {
                ReadText(element, type.Element.Underlying, isDoubtful);
            }
        }
        else if (type.Enum is { } enumType)
        {
            ReadLabel(text, enumType, isDoubtful);
        }
    }

    private void ReadLabel(string label, EnumType type, bool isDoubtful)
    {
        if (type.Labels.Contains(label))
        {
            log.Labels.Add(new LabelUse(type, label));
            return;
        }

        var problem = new TypeProblem(
            ProblemKind.InvalidLiteral,
            $"{Quote(label)} is not a label of {type.Description}"
        )
        {
            Alternatives = [.. type.Labels],
        };
        log.Report(problem, isDoubtful || !catalog.IsCertain(type));
    }
}
