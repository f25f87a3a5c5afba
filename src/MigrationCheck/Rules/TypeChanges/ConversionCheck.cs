using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>Finds the values on which a conversion fails, and those that it changes without an error.</summary>
internal sealed class ConversionCheck(Conversion conversion)
{
    private readonly Step _step = conversion.Step;
    private readonly PossibleValues _values = new(conversion);
    private readonly UnfitValueSql _sql = new(conversion);

    /// <summary>Whether the types alone leave room for a failure, so that only the values can rule it out.</summary>
    public bool DependsOnValues()
    {
        if (conversion.SourceType is not { } sourceType)
        {
            return false;
        }

        return conversion
            .CastsFrom(sourceType)
            .Any(cast => cast.NumberLimit() is not null || cast.LengthLimit() is not null || IsParsed(cast));
    }

    /// <summary>Values that the new type, or one on the way to it, cannot hold.</summary>
    public Violation? UnfitValues()
    {
        if ((UnreadableByFunction() ?? UnfitForCasts()) is not { } violation)
        {
            return null;
        }

        return violation.SqlState is null ? violation : WithPreparation(violation);
    }

    /// <summary>Values that lose something, such as their fraction.</summary>
    public Violation? SilentLoss()
    {
        if (conversion.SourceType is not { } sourceType)
        {
            return null;
        }

        var losses = conversion.CastsFrom(sourceType).Select(cast => cast.Loss());
        var firstLoss = losses.FirstOrDefault(loss => loss is not null);
        return firstLoss is not null && _values.MayExist() ? LosesSilently(firstLoss) : null;
    }

    private Violation? UnfitForCasts()
    {
        if (conversion.StartType is not { } startType)
        {
            return null;
        }

        if (conversion.Casts[^1].Element.Enum is { } newEnum)
        {
            return OutsideEnum(startType, newEnum);
        }

        return conversion.CastsFrom(startType).Select(UnfitFor).FirstOrDefault(violation => violation is not null);
    }

    /// <summary>Makes it a warning when something visibly tries to make the values fit.</summary>
    private Violation WithPreparation(Violation violation)
    {
        const string Unproved = "leave only values that fit";
        var source = conversion.SourceColumn;
        if (source is not null && Preparation.Of(_step, [source]) is { } seen)
        {
            return violation.After(seen, Unproved);
        }

        if (OtherPreparation(source) is not { } preparation)
        {
            return violation;
        }

        var message = $"{violation.Message.TrimEnd('.')}; {preparation} is not proved to {Unproved}.";
        return violation with { IsWarning = true, Message = message };
    }

    private string? OtherPreparation(Column? source)
    {
        if (source?.Type is null || IsComputed(conversion.When))
        {
            return "the USING expression";
        }

        var check = source.Constraints.FirstOrDefault(constraint =>
            constraint.Check is { } test && IsComputed(test.Tree)
        );
        if (check is not null)
        {
            return $"constraint {check.Name}";
        }

        return _step.Catalog.IsNew(source) && source.Default is not null ? "its default" : null;
    }

    private static bool IsComputed(Expr expression) => expression.Flatten().Exists(part => part.IsComputed);

    /// <summary>Functions such as <c>to_date(born, 'YYYY-MM-DD')</c> parse a text, as a cast does.</summary>
    private Violation? UnreadableByFunction()
    {
        if (conversion.Value is not Call { Function.Name: "to_date" or "to_timestamp" or "to_number" } call)
        {
            return null;
        }

        var sqlState = call.Function.Name == "to_number" ? SqlStates.InvalidText : SqlStates.InvalidDateTime;
        if (call.Arguments is not [not Literal, _] || _step.Frame.Swallows(sqlState) || !_values.MayExist())
        {
            return null;
        }

        return FailsIf(sqlState, $"{call.Function.Name} cannot read a value", isUnfit: null);
    }

    private Violation? UnfitFor(TypeCast cast)
    {
        if (cast.NumberLimit() is { } highest && OutOfRange(cast, highest) is { } outOfRange)
        {
            return outOfRange;
        }

        if (cast.LengthLimit() is { } length && MayBeTooLong(cast, length))
        {
            return TooLong(cast, length);
        }

        return InvalidText(cast);
    }

    private Violation? OutOfRange(TypeCast cast, decimal highest)
    {
        if (_step.Frame.Swallows(SqlStates.OutOfRange))
        {
            return null;
        }

        // The solver knows nothing about the elements of an array, so any array may hold one that does not fit.
        // Nor does it round, so the edges of a numeric are left to the bounds that the rule works out.
        var isBetweenIntegers = cast.From.IsInteger && cast.To.IsInteger;
        var mayNotFit = isBetweenIntegers ? _values.MayBeOutside(-highest - 1, highest) : _values.MayExist();
        if (!mayNotFit)
        {
            return null;
        }

        return FailsIf(SqlStates.OutOfRange, "a value is out of that type's range", _sql.IsOutOfRange(cast));
    }

    private bool MayBeTooLong(TypeCast cast, int length) =>
        cast.From.IsArray ? _values.MayExist() : _values.MayBeLongerThan(length);

    private Violation? TooLong(TypeCast cast, int length)
    {
        // A written cast cuts a long value, whereas an assignment refuses it.
        if (cast.IsExplicit)
        {
            return LosesSilently($"values longer than {length} characters are cut");
        }

        if (_step.Frame.Swallows(SqlStates.TooLong))
        {
            return null;
        }

        return FailsIf(
            SqlStates.TooLong,
            $"a value is longer than {length} characters",
            _sql.IsLongerThan(cast, length)
        );
    }

    private Violation? InvalidText(TypeCast cast)
    {
        // PostgreSQL reads a literal before it looks at any row, so that does not depend on the data.
        if (!IsParsed(cast) || conversion.Value is Literal || !MayBeInvalid(cast, ignoresRange: false))
        {
            return null;
        }

        if (!MayBeInvalid(cast, ignoresRange: true))
        {
            return _step.Frame.Swallows(SqlStates.OutOfRange)
                ? null
                : FailsIf(SqlStates.OutOfRange, $"a value is too large for {cast.To}", _sql.IsInvalidAs(cast.To));
        }

        if (_step.Frame.Swallows(ErrorConditions.OfInvalidText(cast.ToElement)))
        {
            return null;
        }

        var sqlState = cast.FromElement.IsText
            ? ErrorConditions.OfInvalidText(cast.ToElement)
            : SqlStates.InvalidParameterValue;
        return FailsIf(sqlState, $"a value is not valid as {cast.To}", _sql.IsInvalidAs(cast.To));
    }

    private static bool IsParsed(TypeCast cast) =>
        TypeConversion.Parses(cast.FromElement, cast.ToElement) && !SurvivesText(cast);

    private bool MayBeInvalid(TypeCast cast, bool ignoresRange)
    {
        // What is known of the value says nothing once an earlier cast has changed its spelling.
        var isSpelledAsItWas = cast
            .Earlier.Append(cast.From)
            .All(type => type is { IsText: true } or { Enum: not null });
        return isSpelledAsItWas ? _values.MayBeInvalidAs(cast.To, ignoresRange) : _values.MayExist();
    }

    /// <summary>Whether the value only passes through text, as an integer does in <c>age::text::bigint</c>.</summary>
    private static bool SurvivesText(TypeCast cast)
    {
        if (!cast.FromElement.IsText || cast.Original.Element is not { IsText: false } original)
        {
            return false;
        }

        var isNumberToJson = original.IsNumeric && cast.ToElement.Name is "json" or "jsonb";
        return isNumberToJson || !TypeConversion.NeedsExplicitCast(original, cast.ToElement);
    }

    private Violation? OutsideEnum(SqlType startType, EnumType newEnum)
    {
        if (_step.Frame.Swallows(SqlStates.InvalidText) || conversion.Value is Literal)
        {
            return null;
        }

        var violation = UnknownLabel(startType, newEnum);
        var labelsAreKnown = _step.Catalog.IsCertain(newEnum);
        return violation is null || labelsAreKnown ? violation : violation with { IsWarning = true };
    }

    private Violation? UnknownLabel(SqlType startType, EnumType newEnum)
    {
        if (startType.Element.Enum is { } oldEnum)
        {
            return HoldsLostLabel(oldEnum, newEnum);
        }

        // The solver cannot follow the elements of an array.
        var isArray = conversion.Casts[^1].IsArray;
        var mayNotFit = isArray ? _values.MayExist() : _values.MayBeNoneOf(newEnum.Labels);
        var passesThroughText = conversion.Casts.Prepend(startType).Any(type => type.Element.IsText);
        if (!passesThroughText || !mayNotFit)
        {
            return null;
        }

        var isUnfit = isArray ? null : _sql.IsNoneOf(newEnum.Labels);
        return FailsIf(SqlStates.InvalidText, "a value is none of that type's", isUnfit, newEnum);
    }

    private Violation? HoldsLostLabel(EnumType oldEnum, EnumType newEnum)
    {
        var isArray = conversion.Casts[^1].IsArray;
        var lostLabels = oldEnum
            .Labels.Except(newEnum.Labels)
            .Where(label => isArray ? _values.MayExist() : _values.MayBe(label))
            .ToList();
        if (lostLabels.Count == 0)
        {
            return null;
        }

        var listed = Phrases.List(lostLabels.Select(Identifier.QuoteLiteral), conjunction: "or");
        var change = $"{conversion.Column.DisplayName} changes to type {conversion.NewType}";
        var violation = MayFail(
            $"{change}, which fails if a row holds {listed}.",
            _sql.HoldsAnyOf(lostLabels),
            newEnum
        );
        return violation with { SqlState = SqlStates.InvalidText, Explains = [RuleCatalog.DestructiveChange] };
    }

    private Violation LosesSilently(string loss) =>
        new(Targets.Of(conversion.Column), $"{conversion.Description}, and {loss} without an error.")
        {
            IsWarning = true,
            Remedy = () => new Remedy("Keep a type that holds the present values, or acknowledge the loss."),
        };

    private Violation FailsIf(string sqlState, string circumstance, string? isUnfit, EnumType? newEnum = null) =>
        MayFail($"{conversion.Description}, which fails if {circumstance}.", isUnfit, newEnum) with
        {
            SqlState = sqlState,
        };

    /// <param name="isUnfit">SQL that is true in the rows that do not fit, if that can be written.</param>
    private Violation MayFail(string message, string? isUnfit, EnumType? newEnum) =>
        new(Targets.Of(conversion.Column), message)
        {
            Preflight = _sql.Preflight(isUnfit),
            Remedy = TypeChangeFixes.ReplaceUnfitValues(conversion, isUnfit, newEnum),
        };
}
