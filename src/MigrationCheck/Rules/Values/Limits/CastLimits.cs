using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Values.Bounds;

namespace MigrationCheck.Rules.Values.Limits;

/// <summary>Which values a cast or an assignment refuses.</summary>
internal static class CastLimits
{
    /// <param name="isWritten">A written cast cuts a long text, whereas an assignment refuses it.</param>
    /// <returns>Null when every value fits, or when nothing is known of the types.</returns>
    public static Refusal? Of(Value value, SqlType declared, bool isWritten)
    {
        var target = declared.Base;
        if (value.IsNull)
        {
            return null;
        }

        if (target.IsArray && (value.Spells ?? value) is { Type.IsArray: true } array)
        {
            return Of(array.Element, target.Element, isWritten) is { } refusal
                ? refusal with
                {
                    IsRefusedSql = null,
                }
                : null;
        }

        if (target.IsText)
        {
            return isWritten ? null : TooLong(value, target);
        }

        if (value.IsLiteral && value.Type is null or { IsText: true })
        {
            return OfQuotedLiteral(value, target);
        }

        // PostgreSQL reads a text as another type only where a cast is written.
        if (value.Type is null or { IsText: true })
        {
            return isWritten ? OfText(value, target) : null;
        }

        if (value is { IsJson: true, Type.Name: "jsonb" } && isWritten)
        {
            return OfJsonb(value, target);
        }

        return value.Type.IsNumeric && target.IsNumeric ? OutOfRange(value.Range, value.Type, target) : null;
    }

    /// <summary>Whether <see cref="Of"/> refuses any value at all for this type where no cast is written.</summary>
    public static bool MayRefuseAssignment(SqlType declared) =>
        declared.Base switch
        {
            { IsArray: true } array => MayRefuseAssignment(array.Element),
            { IsText: true } text => text.Modifiers.Count > 0,
            var other => other.IsNumeric || other.Enum is not null,
        };

    /// <summary>A condition that is true for the numbers of one type that another cannot hold.</summary>
    public static string IsOutOfRangeSql(string number, SqlType from, SqlType to)
    {
        if (!to.IsInteger)
        {
            // The number is rounded before it is measured, and NaN fits any precision.
            var scale = to.Modifier(1) ?? 0;
            var limit = $"1e{to.Modifier(0) - scale}";
            var rounded = $"nullif(round({number}::numeric, {scale}), 'NaN')";
            return from.IsInteger && scale >= 0 ? $"abs({number}::numeric) >= {limit}" : $"abs({rounded}) >= {limit}";
        }

        var highest = TypeCapacity.Magnitude(to);
        var lowest = -highest - 1;

        // A float cannot hold the highest bigint, but it holds the number after that one exactly.
        return from.IsInteger
            ? $"{number} NOT BETWEEN {lowest} AND {highest}"
            : $"(round({number}) < {lowest} OR round({number}) >= {highest + 1})";
    }

    private static Refusal? TooLong(Value value, SqlType target)
    {
        if (target.Modifier(0) is not { } room || Converted.ShapeOf(value).MaxLength <= room)
        {
            return null;
        }

        // Spaces beyond the limit are cut without an error.
        if (value.Labels is { } labels && labels.All(label => label.TrimEnd(' ').EnumerateRunes().Count() <= room))
        {
            return null;
        }

        return new Refusal(SqlStates.TooLong, $"a value is longer than {room} characters")
        {
            IsRefusedSql = column => $"length(rtrim({column}::text)) > {room}",
        };
    }

    private static Refusal? OutOfRange(NumberRange range, SqlType? from, SqlType target)
    {
        if (range.Fits(target))
        {
            return null;
        }

        return new Refusal(SqlStates.OutOfRange, $"a value is out of range for {target}")
        {
            IsRefusedSql = from is null ? null : column => IsOutOfRangeSql(column, from, target),
        };
    }

    /// <summary>
    /// A literal that no database accepts is not a matter of data, but labels differ between deploys.
    /// </summary>
    private static Refusal? OfQuotedLiteral(Value value, SqlType target) =>
        target.Enum is null || value.Labels is null ? null : NotALabel(value.Labels, target);

    private static Refusal? NotALabel(IReadOnlyList<string> labels, SqlType target)
    {
        var lacking = labels.Where(label => !Spellings.IsValid(label, target)).ToList();
        if (lacking.Count == 0)
        {
            return null;
        }

        var listed = Phrases.List(lacking.Take(3).Select(Identifier.QuoteLiteral), conjunction: "or");
        return new Refusal(
            ErrorConditions.OfInvalidText(target),
            $"a value is {listed}, which is not valid as {target}"
        );
    }

    private static Refusal? OfJsonb(Value value, SqlType target)
    {
        if (!target.IsNumeric && target.Name != "bool")
        {
            return null;
        }

        var needed = target.IsNumeric ? JsonKinds.Number : JsonKinds.Boolean;
        if ((value.Json & ~needed) != JsonKinds.None)
        {
            return new Refusal(
                SqlStates.InvalidParameterValue,
                $"a value is not a JSON {(target.IsNumeric ? "number" : "boolean")}"
            );
        }

        return value.IsLiteral ? null : OutOfRange(NumberRange.Any, from: null, target);
    }

    private static Refusal? OfText(Value text, SqlType target)
    {
        if (text.Labels is { } labels)
        {
            return NotALabel(labels, target);
        }

        if (text.Spells is { Type: { } spelledType } spelled && ReadsBack(spelledType, target))
        {
            return spelledType.IsNumeric ? OutOfRange(spelled.Range, from: null, target) : null;
        }

        if (target.IsNumeric && Spellings.NumbersIn(text.Shape, target.IsInteger) is { } numbers)
        {
            return OutOfRange(numbers, from: null, target);
        }

        return IsSurelyValid(text, target) ? null : Invalid(text, target);
    }

    /// <summary>Whether what one type writes is always read by the other, range aside.</summary>
    private static bool ReadsBack(SqlType written, SqlType target)
    {
        if (written.IsSameAs(target))
        {
            return true;
        }

        if (written.IsArray || target.IsArray)
        {
            return false;
        }

        return (TypeFamilies.Of(written), TypeFamilies.Of(target)) switch
        {
            (TypeFamily.Number, TypeFamily.Number) => !target.IsInteger || TypeCapacity.Scale(written) <= 0,
            (TypeFamily.Number or TypeFamily.Boolean or TypeFamily.Json, TypeFamily.Json) => true,
            (TypeFamily.DateOrTimestamp, TypeFamily.DateOrTimestamp) => true,
            _ => false,
        };
    }

    private static bool IsSurelyValid(Value text, SqlType target) =>
        target switch
        {
            { IsArray: true } => false,
            { Name: "uuid" } => Spellings.IsUuid(text.Shape),
            { Name: "interval" } => Spellings.IsInterval(text.Shape),
            { Name: "bool" } => text.Shape.Forms.All(form =>
                form is [{ Min: 1, Max: 1 } only] && only.IsAmong("01tfynTFYN")
            ),
            { Name: "bytea" } => text.Shape.Forms.All(form =>
                Array.TrueForAll(form, run => run.IsAmong($"{Run.HexDigits}-"))
            ),
            _ => TypeFamilies.Of(target) == TypeFamily.Unknown,
        };

    private static Refusal Invalid(Value text, SqlType target)
    {
        // A text that is built like a date or an interval can only be wrong in the size of a field.
        var sqlState = ErrorConditions.OfInvalidText(target);
        if (sqlState == SqlStates.InvalidDateTime && text.Shape.IsSpelledOut)
        {
            sqlState = target.Name == "interval" ? SqlStates.IntervalOverflow : SqlStates.DateTimeOverflow;
        }

        var refusal = new Refusal(sqlState, $"a value is not valid as {target}");
        if (target.Enum is { Labels.Count: > 0 } labelled)
        {
            var labels = string.Join(", ", labelled.Labels.Select(Identifier.QuoteLiteral));
            return refusal with { IsRefusedSql = column => $"{column}::text NOT IN ({labels})" };
        }

        var typeName = Identifier.QuoteLiteral(target.ToString());
        return target.Definition is null
            ? refusal with
            {
                IsRefusedSql = column => $"NOT pg_input_is_valid({column}::text, {typeName})",
                NeedsInputTest = true,
            }
            : refusal;
    }
}
