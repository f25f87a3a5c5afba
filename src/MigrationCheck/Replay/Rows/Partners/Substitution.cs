using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>
/// Rewrites terms about an arbitrary row into terms about one particular row. If <c>users.id</c> is replaced by
/// <c>orders.user_id</c>, then <c>'user-' || users.id</c> becomes <c>'user-' || orders.user_id</c>.
/// </summary>
/// <param name="replacements">
/// The particular row's value for some unknowns. Every result is added, so that a term is rewritten only once.
/// </param>
/// <param name="rowKey">The particular row's primary key, if that is known.</param>
internal sealed class Substitution(FunctionTerms functions, Dictionary<Term, Term> replacements, Term? rowKey)
{
    public Term Apply(Term term)
    {
        if (!replacements.TryGetValue(term, out var replacement))
        {
            replacement = Rebuild(term);
            replacements[term] = replacement;
        }

        return replacement;
    }

    public Term? ApplyIfKnown(Term? term) => term is null ? null : Apply(term);

    private Term Rebuild(Term term) =>
        term switch
        {
            Unknown { Call: { } call } result => RebuildCall(result, call),
            Unknown unknown => InThisRow(unknown),
            Comparison test => Terms.Compare(Apply(test.Operand), test.Constant, test.Sign) ?? Terms.Guess(),
            IsNull test => Terms.IsNull(Apply(test.Operand)),
            Not negation => Terms.Not(Apply(negation.Operand)),
            And => Terms.All(term.Parts.Select(Apply)),
            Tally => Terms.Count(term.Parts.Select(Apply)),
            Choice choice => Terms.If(Apply(choice.Condition), Apply(choice.Then), Apply(choice.Otherwise)),
            _ => term,
        };

    private Term RebuildCall(Unknown result, FunctionCall call)
    {
        if (call is { Template: { } template, Arguments: [var key] })
        {
            return functions.PerRow(template, Apply(key));
        }

        var arguments = Array.ConvertAll(call.Arguments, Apply);
        if (!call.IsStrict)
        {
            return functions.Opaque(call.Name, arguments);
        }

        var preserved = ApplyIfKnown(result.Preserves);
        return functions.Strict(call.Name, arguments, result.OwnNull, preserved, result.Type, result.MaxLength);
    }

    /// <summary>
    /// An unknown without a replacement, such as <c>gen_random_uuid()</c>, has a value of its own in this row. Only the
    /// row's key can show that a later lookup finds that same value.
    /// </summary>
    private Term InThisRow(Unknown unknown) => rowKey is null ? unknown.Another() : functions.PerRow(unknown, rowKey);
}
