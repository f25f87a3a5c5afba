using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A function or procedure.</summary>
internal sealed class Routine(Schema schema, CreateRoutine definition, IReadOnlyList<SqlType> signature)
    : SchemaObject(schema, definition.Name.Name)
{
    private const string NamedArgumentSymbol = "=>";

    private List<Call>? _calls;
    private List<Operation>? _operations;

    public CreateRoutine Definition
    {
        get;
        set
        {
            field = value;
            _calls = null;
            _operations = null;
        }
    } = definition;

    /// <summary>All operations of its body, nested ones too. It has none if the body is not known.</summary>
    public IReadOnlyList<Operation> Operations => _operations ??= Definition.Body.Value?.AllOperations() ?? [];

    /// <summary>The calls in its body.</summary>
    public IReadOnlyList<Call> Calls => _calls ??= FindCalls();

    public IReadOnlyList<SqlType> Signature { get; } = signature;

    /// <summary>The type after RETURNS, if that is written.</summary>
    public SqlType? Result { get; set; }

    /// <summary>The types of <see cref="CreateRoutine.Outputs"/>.</summary>
    public IReadOnlyList<SqlType> OutputTypes { get; set; } = [];

    public override string Description => $"function {DisplayName}";

    /// <summary>Whether it can be called with that many arguments.</summary>
    public bool Accepts(int arguments)
    {
        if (arguments >= Signature.Count)
        {
            return arguments == Signature.Count;
        }

        var required = Definition.Parameters.Count(parameter => parameter.Default is null);
        return arguments >= required;
    }

    /// <summary>
    /// The expression that a call gives to each parameter, both under its number (<c>$1</c>) and under its name.
    /// </summary>
    public IEnumerable<(string Name, Expr Value)> Bind(Call call)
    {
        for (var i = 0; i < Definition.Parameters.Count; i++)
        {
            var parameter = Definition.Parameters[i];
            var value = NamedArgument(call, parameter.Name)
                ?? PositionalArgument(call, i)
                ?? parameter.Default
                ?? OtherExpr.Unknown;
            yield return ($"${i + 1}", value);
            if (parameter.Name is not null)
            {
                yield return (parameter.Name, value);
            }
        }
    }

    public override void Link() => Schema.Add(this);

    protected override void LeaveSchema() => Schema.Remove(this);

    /// <summary>The value of an argument written as <c>name => value</c>.</summary>
    private static Expr? NamedArgument(Call call, string? parameterName)
    {
        foreach (var argument in call.Arguments)
        {
            if (
                argument is Operator { Symbol: NamedArgumentSymbol, Operands: [Literal name, var value] }
                && name.Value == parameterName
            )
            {
                return value;
            }
        }

        return null;
    }

    private static Expr? PositionalArgument(Call call, int position)
    {
        if (position >= call.Arguments.Count)
        {
            return null;
        }

        var argument = call.Arguments[position];
        return argument is Operator { Symbol: NamedArgumentSymbol } ? null : argument;
    }

    private List<Call> FindCalls() => [.. Operations.OfType<CallRoutine>().Select(operation => operation.Call)];
}
