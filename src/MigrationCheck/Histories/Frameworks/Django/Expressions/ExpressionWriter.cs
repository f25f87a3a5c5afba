using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>Writes the expressions of one index, constraint or column as SQL.</summary>
/// <param name="findColumn">Gives the column of the model's field with this name.</param>
internal sealed class ExpressionWriter(Func<string, Column?> findColumn, FieldReader fields)
{
    private const int MaxDepth = 64;
    private const int MaxParts = 10_000;

    private int _depth;
    private int _parts;

    /// <summary>False once something was not understood. What has been written is then of no use.</summary>
    public bool IsWhole { get; private set; } = true;

    public FieldReader Fields { get; } = fields;

    public Column? FindColumn(string field) => findColumn(field);

    /// <summary>Notes that something is not understood, and gives text to go on with.</summary>
    public string GiveUp()
    {
        IsWhole = false;
        return "NULL";
    }

    /// <summary>Runs one level of a recursion, which a list that contains itself would never end.</summary>
    public T Nested<T>(Func<T> write, T pastLimit)
    {
        _parts++;
        if (_depth > MaxDepth || _parts > MaxParts)
        {
            GiveUp();
            return pastLimit;
        }

        _depth++;
        var written = write();
        _depth--;
        return written;
    }

    public string Condition(Value? value) => new ConditionWriter(this).Write(value);

    /// <summary>An argument of a function, where a string names a field.</summary>
    public string Argument(Value? value) => value?.AsString is { } field ? Reference(field) : Operand(value);

    /// <summary>An expression, where a string is a constant.</summary>
    /// <param name="type">The type that a constant is read as.</param>
    public string Operand(Value? value, FieldType? type = null) =>
        value is null ? GiveUp() : Nested(() => Write(value, type), pastLimit: "");

    /// <summary>A field with its transforms, such as <c>name__lower</c>.</summary>
    public string Reference(string path)
    {
        var parts = path.Split("__");
        return FindColumn(parts[0]) is { } column ? Transforms.Apply(this, column, parts[1..]).Sql : GiveUp();
    }

    /// <summary>The column of a plain <c>F("name")</c>.</summary>
    public Column? ColumnOf(Value? value) =>
        Construction.Of(value) is { Name: "F" } field && field[0, "name"]?.AsString is { } name
            ? FindColumn(name)
            : null;

    private string Write(Value value, FieldType? type)
    {
        if (Literals.Of(value, type) is { } constant)
        {
            return constant;
        }

        if (ConditionWriter.IsCondition(value))
        {
            return $"({Condition(value)})";
        }

        if (value.Resolved is OperatorValue operation)
        {
            return Operate(operation.Symbol, operation.Operands);
        }

        return Construction.Of(value) is { Arguments.IsPartial: false } made ? Write(made, type) : GiveUp();
    }

    private string Write(Construction made, FieldType? type) =>
        made.Name switch
        {
            "F" => made[0, "name"]?.AsString is { } path ? Reference(path) : GiveUp(),
            "Value" => Constant(made, type),
            "ExpressionWrapper" => Operand(made[0, "expression"], type),
            "NegatedExpression" => $"(NOT {Operand(made[0, "expression"])})",
            "CombinedExpression" => Combine(made),
            "Case" => Choice(made),
            "RawSQL" when made[1, "params"]?.AsList is [] && made[0, "sql"]?.AsString is { } sql => $"({sql})",
            _ => Functions.Write(this, made),
        };

    private string Constant(Construction made, FieldType? type)
    {
        var declared = made[1, "output_field"] is { } field ? Fields.TypeOf(field) : type;
        return Operand(made.Arguments[0, "value"], declared);
    }

    private string Combine(Construction made)
    {
        var connector = made[1, "connector"]?.AsString;
        if (connector is null || made[0, "lhs"] is not { } left || made[2, "rhs"] is not { } right)
        {
            return GiveUp();
        }

        return $"({Operand(left)} {connector.Replace("%%", "%", StringComparison.Ordinal)} {Operand(right)})";
    }

    private string Operate(string symbol, IReadOnlyList<Value> operands) =>
        (symbol, operands) switch
        {
            ("+" or "-" or "*" or "/" or "%", [var left, var right]) => $"({Operand(left)} {symbol} {Operand(right)})",
            ("**", [var left, var right]) => $"({Operand(left)} ^ {Operand(right)})",
            ("-", [var only]) => $"({Operand(only)} * -1)",
            ("~", [var only]) => $"(NOT {Operand(only)})",
            _ => GiveUp(),
        };

    private string Choice(Construction made)
    {
        var branches = made.Arguments.Positional.Select(branch => Branch(Construction.Of(branch)));
        return $"CASE {string.Join(' ', branches)} ELSE {Argument(made["default"] ?? Value.Null)} END";
    }

    private string Branch(Construction? when)
    {
        if (when is not { Name: "When" })
        {
            return GiveUp();
        }

        var lookups = when.Arguments.Named.Entries.Where(entry => entry.Key is not ("then" or "condition"));
        List<Value> tests = [.. lookups.Select(entry => new ListValue([Value.Of(entry.Key), entry.Value]))];
        if (when[0, "condition"] is { } condition)
        {
            tests.Insert(0, condition);
        }

        var test = string.Join(" AND ", tests.Select(part => $"({Condition(part)})"));
        return $"WHEN {test} THEN {Argument(when[1, "then"] ?? Value.Null)}";
    }
}
