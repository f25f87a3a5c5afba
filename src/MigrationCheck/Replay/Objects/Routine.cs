using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A function or procedure.</summary>
internal sealed class Routine(Schema schema, CreateRoutine definition, IReadOnlyList<SqlType> signature)
    : SchemaObject(schema, definition.Name.Name)
{
    private List<Call>? _calls;

    public CreateRoutine Definition
    {
        get;
        set => (field, _calls) = (value, null);
    } = definition;

    /// <summary>The calls in its body.</summary>
    public IReadOnlyList<Call> Calls =>
        _calls ??= [.. (Definition.Body.Value ?? []).AllOperations().OfType<CallRoutine>().Select(inner => inner.Call)];

    public IReadOnlyList<SqlType> Signature { get; } = signature;

    public override string Description => $"function {DisplayName}";

    public bool Accepts(int arguments) =>
        arguments <= Signature.Count
        && arguments >= Definition.Parameters.Count(parameter => parameter.Default is null);

    /// <summary>The expression that a call gives to each parameter.</summary>
    public IEnumerable<(string Name, Expr Value)> Bind(Call call)
    {
        for (var i = 0; i < Definition.Parameters.Count; i++)
        {
            var parameter = Definition.Parameters[i];
            var named = call.Arguments.FirstOrDefault(argument =>
                argument is Operator { Symbol: "=>", Operands: [Literal name, _] } && name.Value == parameter.Name
            );
            var positional =
                i < call.Arguments.Count && call.Arguments[i] is not Operator { Symbol: "=>" }
                    ? call.Arguments[i]
                    : null;
            var value = named?.Operands[1] ?? positional ?? parameter.Default ?? OtherExpr.Unknown;
            yield return ($"${i + 1}", value);
            if (parameter.Name is not null)
            {
                yield return (parameter.Name, value);
            }
        }
    }

    public override void Link() => Schema.Add(this);

    protected override void LeaveSchema() => Schema.Remove(this);
}
