using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>Asks the solver which values a conversion may meet in the rows.</summary>
internal sealed class PossibleValues(Conversion conversion)
{
    // The signs that Terms.Compare takes.
    private const int Less = -1;
    private const int Equal = 0;
    private const int Greater = 1;

    private IReadOnlyRowFacts Rows => conversion.Step.Rows;

    /// <summary>Whether there may be any value other than NULL.</summary>
    public bool MayExist() => IsPossible(Terms.IsNotNull);

    public bool MayBeOutside(decimal lowest, decimal highest) =>
        IsPossible(value => Terms.Or(IsBeyond(value, highest, Greater), IsBeyond(value, lowest, Less)));

    public bool MayBeLongerThan(int length) =>
        IsPossible(value => IsBeyond(new Evaluator(Rows, new Scope()).Length(value), length, Greater));

    public bool MayBe(string label) => IsPossible(value => IsLabel(value, label));

    public bool MayBeNoneOf(IReadOnlyList<string> labels) =>
        IsPossible(value =>
        {
            var waysToFit = labels.Select(label => IsLabel(value, label)).Prepend(Terms.IsNull(value));
            return Terms.Not(Terms.Any(waysToFit));
        });

    /// <inheritdoc cref="ValidText"/>
    public bool MayBeInvalidAs(SqlType type, bool ignoresRange) =>
        Rows.IsPossible(conversion.Column.Table, conversion.Step.Only, (holder, group) =>
        {
            var evaluator = new Evaluator(Rows, Scope.Over(Source.Of(holder, group)));
            var takesThisWay = evaluator.Evaluate(conversion.When);
            var value = evaluator.Evaluate(conversion.Value);
            var known = ConstraintTerms.FactsOf(Rows, holder, group).Concat([takesThisWay, value]);
            return Terms.And(takesThisWay, Terms.Not(new ValidText(type, ignoresRange, known).Holds(value)));
        });

    private static Term IsBeyond(Term value, decimal bound, int sign) =>
        Terms.Compare(value, Constant.Of(bound), sign) ?? Terms.Maybe();

    private static Term IsLabel(Term value, string label) =>
        Terms.Compare(value, Constant.Of(label), Equal) ?? Constant.False;

    /// <summary>Whether the value may meet a condition in a row that takes this conversion.</summary>
    private bool IsPossible(Func<Term, Term> condition) =>
        Rows.IsPossible(conversion.Column.Table, conversion.Step.Only, (holder, group) =>
        {
            var evaluator = new Evaluator(Rows, Scope.Over(Source.Of(holder, group)));
            var takesThisWay = evaluator.Evaluate(conversion.When);
            return Terms.And(takesThisWay, condition(evaluator.Evaluate(conversion.Value)));
        });
}
