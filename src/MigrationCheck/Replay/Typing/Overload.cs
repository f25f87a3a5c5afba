using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// One overload of a function or operator, whether PostgreSQL, an extension or the history defines it.
/// </summary>
internal sealed record Overload(string Name, IReadOnlyList<SqlType> Parameters, SqlType? Result)
{
    /// <summary>Null for a routine of the history.</summary>
    public SystemFunction? Builtin { get; private init; }

    /// <summary>Null for what PostgreSQL or an extension brings.</summary>
    public Routine? Routine { get; private init; }

    /// <summary>Its OUT parameters, with their types as declared.</summary>
    public IReadOnlyList<TypedColumn> Outputs { get; private init; } = [];

    public bool ReturnsSet => Builtin?.ReturnsSet ?? Routine is { Definition.ReturnsSet: true };

    public bool IsAggregateOrWindow => Builtin is { Kind: FunctionKind.Aggregate or FunctionKind.Window };

    private bool IsVariadic => Builtin?.IsVariadic ?? Routine is { Definition.IsVariadic: true };

    private int Defaults =>
        Builtin?.Defaults ?? Routine?.Definition.Parameters.Count(parameter => parameter.Default is not null) ?? 0;

    public static Overload Of(SystemFunction function) =>
        new(function.Name, [.. function.Arguments.Select(Types.Named)], Types.Named(function.Result))
        {
            Builtin = function,
            Outputs = [.. function.Outputs.Select(OutputColumn)],
        };

    public static Overload Of(Routine routine)
    {
        var outputs = routine.Definition.Outputs.Zip(routine.OutputTypes);
        var onlyOutput = routine.OutputTypes is [var type] ? type : null;

        // PostgreSQL drops the modifiers of parameters and results.
        return new Overload(routine.Name, routine.Signature, (routine.Result ?? onlyOutput)?.WithoutModifiers)
        {
            Routine = routine,
            Outputs = [.. outputs.Select(output => new TypedColumn(output.First.Name, output.Second.WithoutModifiers))],
        };
    }

    /// <summary>The parameter that each argument goes to; null when their number or names do not fit.</summary>
    /// <param name="names">For each argument its name, or null when it is given by position.</param>
    public Candidate? For(IReadOnlyList<string?> names, bool spreadsArray)
    {
        if (names.Any(name => name is not null))
        {
            return ForNamed(names);
        }

        if (IsVariadic && !spreadsArray && names.Count >= Parameters.Count)
        {
            var repeated = Enumerable.Repeat(ElementOfVariadic(), names.Count - Parameters.Count + 1);
            return new Candidate(this, [.. Parameters.SkipLast(1), .. repeated]) { IsExpanded = true };
        }

        if (names.Count == Parameters.Count)
        {
            return new Candidate(this, Parameters);
        }

        var omitsDefaults = names.Count < Parameters.Count && names.Count >= Parameters.Count - Defaults;
        return omitsDefaults ? new Candidate(this, [.. Parameters.Take(names.Count)]) : null;
    }

    public override string ToString() => $"{Name}({string.Join(", ", Parameters)})";

    private static TypedColumn OutputColumn(string nameAndType)
    {
        var parts = nameAndType.Split(':');
        return new TypedColumn(parts[0] == "" ? null : parts[0], Types.Named(parts[1]));
    }

    private SqlType ElementOfVariadic() =>
        Parameters[^1] switch
        {
            { Name: "anyarray" } => Types.Named("anyelement"),
            { Name: "anycompatiblearray" } => Types.Named("anycompatible"),
            var array => array.Element,
        };

    private Candidate? ForNamed(IReadOnlyList<string?> names)
    {
        List<string?> declared =
        [
            .. Builtin?.ArgumentNames ?? [],
            .. Routine?.Definition.Parameters.Select(parameter => parameter.Name) ?? [],
        ];
        var positions = names.Select((name, position) => name is null ? position : declared.IndexOf(name)).ToList();
        var areValid = positions.TrueForAll(position => position >= 0 && position < Parameters.Count);
        var coverRequired = Enumerable.Range(0, Parameters.Count - Defaults).All(positions.Contains);
        return areValid && coverRequired ? new Candidate(this, positions.ConvertAll(at => Parameters[at])) : null;
    }
}

/// <summary>An overload as one call sees it, with one parameter for each argument.</summary>
internal sealed record Candidate(Overload Overload, IReadOnlyList<SqlType> Parameters)
{
    /// <summary>Its variadic parameter stands for the last arguments.</summary>
    public bool IsExpanded { get; init; }

    public bool Takes(IReadOnlyList<SqlType> types)
    {
        var count = Math.Min(Parameters.Count, types.Count);
        for (var position = 0; position < count; position++)
        {
            if (!Parameters[position].Matches(types[position]))
            {
                return false;
            }
        }

        return true;
    }
}
