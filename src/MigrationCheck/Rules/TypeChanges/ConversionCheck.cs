using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>Finds the values on which a conversion fails, and those that it changes without an error.</summary>
internal sealed class ConversionCheck(Conversion conversion)
{
    private readonly Step _step = conversion.Step;
    private readonly PossibleValues _values = new(conversion);
    private readonly UnfitValueSql _sql = new(conversion);

    /// <summary>Values that the new type, or one on the way to it, cannot hold.</summary>
    public Violation? UnfitValues()
    {
        if (conversion.NewType.Base.Element.Enum is { } newEnum)
        {
            return OutsideEnum(newEnum);
        }

        if (conversion.SourceType is not { } sourceType)
        {
            return null;
        }

        return conversion.CastsFrom(sourceType).Select(UnfitFor).FirstOrDefault(violation => violation is not null);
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
        var lowest = -highest - 1;
        var mayNotFit = cast.From.IsArray ? _values.MayExist() : _values.MayBeOutside(lowest, highest);
        if (!mayNotFit)
        {
            return null;
        }

        return FailsIf(
            SqlStates.OutOfRange,
            "a value is out of that type's range",
            _sql.IsOutOfRange(cast, lowest, highest)
        );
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
        if (!TypeConversion.Parses(cast.FromElement, cast.ToElement) || SurvivesText(cast) || WasPrepared())
        {
            return null;
        }

        if (_step.Frame.Swallows(ErrorConditions.OfInvalidText(cast.ToElement)) || !_values.MayExist())
        {
            return null;
        }

        var sqlState = cast.FromElement.IsText
            ? ErrorConditions.OfInvalidText(cast.ToElement)
            : SqlStates.InvalidParameterValue;
        return FailsIf(sqlState, $"a value is not valid as {cast.To}", _sql.IsInvalidAs(cast.To));
    }

    /// <summary>Whether the value only passes through text, as an integer does in <c>age::text::bigint</c>.</summary>
    private bool SurvivesText(TypeCast cast)
    {
        if (!cast.FromElement.IsText || conversion.SourceType?.Element is not { IsText: false } original)
        {
            return false;
        }

        var isNumberToJson = original.IsNumeric && cast.ToElement.Name is "json" or "jsonb";
        return isNumberToJson || !TypeConversion.NeedsExplicitCast(original, cast.ToElement);
    }

    // A pattern or function that has tested or rewritten the values is taken to have made them fit.
    private bool WasPrepared()
    {
        if (conversion.SourceColumn is not { } source)
        {
            return false;
        }

        return WasPerhapsCleaned(source)
            || source.Constraints.Any(TestsWithFunction)
            || _step.Rows.Of(source.Table).All(group => group[source] is Constant);
    }

    private bool WasPerhapsCleaned(Column column) => _step.Database.Deploy.Intentions.PerhapsCleaned.Contains(column);

    private static bool TestsWithFunction(Constraint constraint) =>
        constraint.Check is { } check && check.Tree.Flatten().Exists(part => part.IsComputed);

    private Violation? OutsideEnum(EnumType newEnum)
    {
        if (!_step.Catalog.IsCertain(newEnum) || conversion.SourceColumn is not { } source)
        {
            return null;
        }

        if (WasPerhapsCleaned(source) || _step.Frame.Swallows(SqlStates.InvalidText))
        {
            return null;
        }

        if (conversion.SourceType?.Element.Enum is { } oldEnum && conversion.Value is ColumnRef)
        {
            return HoldsLostLabel(source, oldEnum, newEnum);
        }

        var isFromText = conversion.SourceType is { IsText: true } && !conversion.NewType.IsArray;
        if (!isFromText || !_values.MayBeNoneOf(newEnum.Labels))
        {
            return null;
        }

        return FailsIf(SqlStates.InvalidText, "a value is none of that type's", _sql.IsNoneOf(newEnum.Labels), newEnum);
    }

    private Violation? HoldsLostLabel(Column source, EnumType oldEnum, EnumType newEnum)
    {
        // The solver cannot follow the elements of an array, so an update is taken to have removed the lost labels.
        var isArray = conversion.NewType.IsArray;
        if (isArray && _step.Database.Deploy.Intentions.Backfills.ContainsKey(source))
        {
            return null;
        }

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
    private Violation MayFail(string message, string? isUnfit, EnumType? newEnum)
    {
        const string Help = "Change the values that do not fit first, or say with USING what becomes of them.";
        var standIn = TypeChangeFixes.StandInValue(conversion, newEnum);
        var fix = TypeChangeFixes.ReplaceUnfitValues(conversion, isUnfit, standIn);
        var help = fix is null ? Help : $"{Help} This replaces them with {standIn}.";
        return new Violation(Targets.Of(conversion.Column), message)
        {
            Preflight = _sql.Preflight(isUnfit),
            Remedy = () => new Remedy(help, fix),
        };
    }
}
