using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>One way by which a column's values reach the new type of ALTER COLUMN ... TYPE. USING with CASE or COALESCE has several.</summary>
/// <param name="Value">What is converted, inside its casts.</param>
/// <param name="Casts">The types that it passes through; the last is the column's new type.</param>
/// <param name="When">True in the rows that take this way.</param>
internal sealed record Conversion(
    Step Step,
    Column Column,
    AlterType Change,
    Expr Value,
    IReadOnlyList<SqlType> Casts,
    Expr When
)
{
    private SqlType Target => Step.Catalog.Resolve(Change.Type);

    private string Start => Describe(Column, Target);

    /// <summary>The column whose values are converted, as they are or merely tidied; null when they are computed.</summary>
    private Column? Source => Untidied(Value) is ColumnRef name ? Column.Table.FindColumn(name.Name) : null;

    private SqlType? SourceType => Source?.Type?.Base;

    /// <summary>The source as SQL, when every row takes this way and nothing tidies it.</summary>
    private string? PlainSource => (Change.Using?.Tree.WithoutCasts ?? Value) is ColumnRef ? Source?.SqlName : null;

    // A pattern or function that has tested or rewritten the values is taken to have made them fit.
    private bool WasPrepared =>
        Source is { } source
        && (
            Step.Database.Deploy.Intentions.PerhapsCleaned.Contains(source)
            || source.Constraints.Any(check => check.Check?.Tree.Flatten().Exists(part => part.IsComputed) == true)
            || Step.Rows.Of(source.Table).All(group => group[source] is Constant)
        );

    public static List<Conversion> Of(Step step, Column column, AlterType change) =>
        [
            .. new Conversion(
                step,
                column,
                change,
                change.Using?.Tree ?? new ColumnRef(null, column.Name),
                [step.Catalog.Resolve(change.Type).Base],
                Literal.True
            ).Split(),
        ];

    public static string Describe(Column column, SqlType target) =>
        $"{column.DisplayName} changes{(column.Type is null ? "" : $" from {column.Type}")} to {target}";

    public static SqlType? TypeOf(Step step, Table table, Expr expression) =>
        new Evaluator(
            step.Rows,
            Scope.Over(Replay.Rows.Expressions.Source.Of(table, new RowGroup(step.Rows.Unconstrained)))
        ).TypeOf(expression);

    /// <summary>Two types between which the cast that is needed does not exist.</summary>
    public (SqlType From, SqlType To, bool IsExplicit)? MissingCast()
    {
        var types = Casts.Prepend(Value is ColumnRef ? SourceType : null).ToList();
        for (var i = 1; i < types.Count; i++)
        {
            var isExplicit = i < types.Count - 1;
            if (
                types[i - 1] is { } from
                && types[i] is { } to
                && (isExplicit ? TypeConversion.HasNoCast(from, to) : TypeConversion.NeedsExplicitCast(from, to))
            )
            {
                return (from, to, isExplicit);
            }
        }

        return null;
    }

    /// <summary>Values that the new type cannot hold.</summary>
    public Violation? Unfit()
    {
        if (Target.Base.Element.Enum is { } labels)
        {
            return
                Step.Catalog.IsCertain(labels)
                && Source is { } source
                && !Step.Database.Deploy.Intentions.PerhapsCleaned.Contains(source)
                && !Step.Frame.Swallows(ErrorConditions.InvalidText)
                ? OutsideEnum(labels)
                : null;
        }

        for (var i = 0; SourceType is not null && i < Casts.Count; i++)
        {
            if (
                UnfitFor(
                    [.. Casts.Take(i).Prepend(SourceType).OfType<SqlType>()],
                    Casts[i],
                    isExplicit: i < Casts.Count - 1
                ) is
                { } violation
            )
            {
                return violation;
            }
        }

        return null;
    }

    public Violation? Lossy() =>
        SourceType is { } from
        && Casts.Select((to, i) => Loss([from, .. Casts.Take(i)], to)).FirstOrDefault(loss => loss is not null)
            is { } lost
        && IsPossible(Terms.IsNotNull)
            ? Silently(lost)
            : null;

    // A cast to a wider type adds nothing to a value, so the narrowest type on the way decides. Text may spell any value.
    private static string? Loss(List<SqlType> before, SqlType to) =>
        before.SkipLast(1).All(type => IsFreeForm(type) || TypeConversion.Loss(type, to) is not null)
            ? TypeConversion.Loss(before[^1], to)
            : null;

    private static bool IsFreeForm(SqlType type) => type.IsText || type.Name is "json" or "jsonb";

    private static Expr Untidied(Expr value) => value.IsTidying ? Untidied(value.Operands[0]) : value;

    private static Term Exceeds(Term value, decimal bound, int sign) =>
        Terms.Compare(value, Constant.Of(bound), sign) ?? Terms.Maybe();

    private static Term Is(Term value, string label) => Terms.Compare(value, Constant.Of(label), 0) ?? Constant.False;

    // A CASE that tests with a pattern or function is taken to let through only what fits.
    private IEnumerable<Conversion> Split() =>
        Value switch
        {
            Cast cast => (
                this with
                {
                    Value = cast.Value,
                    Casts = [Step.Catalog.Resolve(cast.Type).Base, .. Casts],
                }
            ).Split(),
            Call { Function.Name: "coalesce" } call => call.Arguments.SelectMany(argument =>
                (this with { Value = argument }).Split()
            ),
            Case choice when choice.Conditions.Any(condition => condition.Flatten().Exists(part => part.IsComputed)) =>
            [],
            Case choice => choice
                .Results.Append(choice.Else)
                .SelectMany(
                    (result, arm) =>
                        (
                            this with
                            {
                                Value = result,
                                When = new Logic(
                                    LogicKind.And,
                                    [
                                        When,
                                        .. choice
                                            .Conditions.Take(arm)
                                            .Select(earlier => new Operator("IS_NOT_TRUE", [earlier])),
                                        .. choice.Conditions.Skip(arm).Take(1),
                                    ]
                                ),
                            }
                        ).Split()
                ),
            _ => [this],
        };

    /// <param name="before">The types that the value has had, starting with the column's.</param>
    private Violation? UnfitFor(List<SqlType> before, SqlType to, bool isExplicit)
    {
        var from = before[^1];
        var (a, b) = from.IsArray && to.IsArray ? (from.Element, to.Element) : (from, to);
        var earlier = before.SkipLast(1).Select(type => from.IsArray && to.IsArray ? type.Element : type).ToList();
        var value = from.IsArray ? null : PlainSource;
        if (
            TypeConversion.NumberLimit(a, b) is { } most
            && earlier.TrueForAll(type => IsFreeForm(type) || TypeConversion.NumberLimit(type, b) is not null)
            && !Step.Frame.Swallows(ErrorConditions.OutOfRange)
            && IsPossible(term =>
                from.IsArray ? Terms.IsNotNull(term) : Terms.Or(Exceeds(term, most, 1), Exceeds(term, -most - 1, -1))
            )
        )
        {
            var outside = b.IsInteger
                ? $"{value} NOT BETWEEN {-most - 1} AND {most}"
                : $"abs({value}) >= 1e{b.Modifier(0) - (b.Modifier(1) ?? 0)}";
            return MayFail(
                $"{Start}, which fails if a value is out of that type's range.",
                value is null || !before[0].IsNumeric ? null : outside
            );
        }

        if (
            TypeConversion.LengthLimit(a, b) is { } length
            && earlier.TrueForAll(type => TypeConversion.LengthLimit(type, b) is not null)
            && IsPossible(term =>
                from.IsArray
                    ? Terms.IsNotNull(term)
                    : Exceeds(new Evaluator(Step.Rows, new Scope()).Length(term), length, 1)
            )
        )
        {
            return isExplicit ? Silently($"values longer than {length} characters are cut")
                : Step.Frame.Swallows(ErrorConditions.TooLong) ? null
                : MayFail(
                    $"{Start}, which fails if a value is longer than {length} characters.",
                    value is null ? null : $"length({value}::text) > {length}"
                );
        }

        return
            TypeConversion.Parses(a, b)
            && !SurvivesText(a, b)
            && !WasPrepared
            && !Step.Frame.Swallows(ErrorConditions.OfInvalidText(b))
            && IsPossible(Terms.IsNotNull)
            ? MayFail(
                $"{Start}, which fails if a value is not valid as {to}.",
                PlainSource is { } text && Step.Database.PostgresVersion >= 16 && to.Definition is null
                    ? $"NOT pg_input_is_valid({text}::text, {Identifier.QuoteLiteral(to.ToString())})"
                    : null
            )
            : null;
    }

    /// <summary>Whether a value that went through text comes out of it as a type that its own can be assigned to.</summary>
    private bool SurvivesText(SqlType from, SqlType to) =>
        from.IsText
        && SourceType?.Element is { IsText: false } source
        && (!TypeConversion.NeedsExplicitCast(source, to) || (to.Name is "json" or "jsonb" && source.IsNumeric));

    private Violation? OutsideEnum(EnumType type)
    {
        var (labels, value) = (type.Labels, PlainSource is { } plain ? $"{plain}::text" : null);
        if (SourceType?.Element.Enum is { } old && Value is ColumnRef)
        {
            var isArrayWritten =
                Target.IsArray && Source is { } source && Step.Database.Deploy.Intentions.Backfills.ContainsKey(source);
            var lost = old
                .Labels.Except(labels)
                .Where(label =>
                    !isArrayWritten && IsPossible(term => Target.IsArray ? Terms.IsNotNull(term) : Is(term, label))
                )
                .Select(Identifier.QuoteLiteral)
                .ToList();
            var holds = Target.IsArray
                ? $"{value}[] && ARRAY[{string.Join(", ", lost)}]"
                : $"{value} IN ({string.Join(", ", lost)})";
            var which = Phrases.List(lost, conjunction: "or");
            return lost.Count == 0
                ? null
                : MayFail(
                    $"{Column.DisplayName} changes to type {Target}, which fails if a row holds {which}.",
                    value is null ? null : holds,
                    labels
                ) with
                {
                    Explains = [RuleCatalog.DestructiveChange],
                };
        }

        return
            SourceType is { IsText: true }
            && !Target.IsArray
            && IsPossible(term =>
                Terms.Not(Terms.Any(labels.Select(label => Is(term, label)).Prepend(Terms.IsNull(term))))
            )
            ? MayFail(
                $"{Start}, which fails if a value is none of that type's.",
                value is null || labels.Count == 0
                    ? null
                    : $"{value} NOT IN ({string.Join(", ", labels.Select(Identifier.QuoteLiteral))})",
                labels
            )
            : null;
    }

    private bool IsPossible(Func<Term, Term> condition) =>
        Step.Rows.IsPossible(Column.Table, Step.Only, (holder, group) =>
        {
            var evaluator = new Evaluator(Step.Rows, Scope.Over(Replay.Rows.Expressions.Source.Of(holder, group)));
            return Terms.And(evaluator.Evaluate(When), condition(evaluator.Evaluate(Value)));
        });

    private Violation Silently(string loss) =>
        new(Targets.Of(Column), $"{Start}, and {loss} without an error.")
        {
            IsWarning = true,
            Remedy = () => new Remedy("Keep a type that holds the present values, or acknowledge the loss."),
        };

    /// <param name="unfit">SQL that is true in the rows that do not fit.</param>
    private Violation MayFail(string message, string? unfit, IReadOnlyList<string>? labels = null)
    {
        var standIn =
            !Column.RejectsNull ? "NULL"
            : Target.IsArray || SampleValues.IsKey(Column) ? null
            : labels is [var first, ..] ? Identifier.QuoteLiteral(first)
            : SampleValues.For(Target, Column);
        var fix =
            Source == Column && unfit is not null && standIn is not null && Step.Text is { } text
                ? Change.Using is { } written
                    ? Rewrite.Replacing(written.Text, $"CASE WHEN {unfit} THEN {standIn} ELSE {written.Text} END")
                    : Rewrite.Inserting(
                        text.Span.End,
                        $" USING CASE WHEN {unfit} THEN {standIn} ELSE {Column.SqlName} END"
                    )
                : null;
        return new Violation(Targets.Of(Column), message)
        {
            Preflight =
                unfit is not null && Source is { } read ? Preflights.AnyRow(Step, Column.Table, [read], unfit) : null,
            Remedy = () =>
                new Remedy(
                    $"Change the values that do not fit first, or say with USING what becomes of them.{(fix is null ? "" : $" This replaces them with {standIn}.")}",
                    fix
                ),
        };
    }
}
