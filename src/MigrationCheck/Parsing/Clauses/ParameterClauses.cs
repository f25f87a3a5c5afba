using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads the parameters of a function or procedure.</summary>
internal sealed class ParameterClauses(StatementClauses clauses, Node list, bool isProcedure)
{
    private readonly Node[] _all = list.Map(parameter => parameter.Unwrapped);

    public IReadOnlyList<TypeName> Outputs => [.. _all.Where(IsOutput).Select(TypeOf)];

    public void Read()
    {
        ReadNames(_all.Where(IsInput));
        ReadNames(_all.Where(IsOutput));
        var followsDefault = false;
        var followsVariadic = false;
        foreach (var parameter in _all)
        {
            // A procedure's caller writes its OUT arguments too.
            var isWrittenInCall = IsInput(parameter) || isProcedure;
            var hasDefault = parameter["defexpr"u8].Exists;
            if (isWrittenInCall && followsVariadic)
            {
                Refuse("has a parameter after its VARIADIC one", "Put the VARIADIC parameter last.");
            }

            if (isWrittenInCall && followsDefault && !hasDefault)
            {
                Refuse("has a parameter without a default after one with a default", "Put those with defaults last.");
            }

            ReadOne(parameter);
            followsDefault |= hasDefault;
            followsVariadic |= IsVariadic(parameter);
        }
    }

    /// <summary>A result such as <c>anyelement</c> takes its type from an argument of the same family.</summary>
    public void ReadPolymorphism(TypeName? result, bool hasBoundBody)
    {
        var families = _all.Where(IsInput).Select(TypeOf).Select(FamilyOf).OfType<string>().ToList();
        var results = result is null ? Outputs : [result, .. Outputs];
        var undetermined = results.FirstOrDefault(type => FamilyOf(type) is { } family && !families.Contains(family));
        if (undetermined is not null)
        {
            Refuse($"returns {undetermined.Name}, but no argument tells which type that is", "Return a plain type.");
        }

        if (hasBoundBody && families.Count > 0)
        {
            Refuse("has a body outside quotes, and so cannot take polymorphic arguments", "Quote the body after AS.");
        }
    }

    private static string? FamilyOf(TypeName type) =>
        type.Name.Name switch
        {
            "anyelement" or "anyarray" or "anynonarray" or "anyenum" or "anyrange" or "anymultirange" => "any",
            "anycompatible" or "anycompatiblearray" or "anycompatiblenonarray" => "compatible",
            "anycompatiblerange" or "anycompatiblemultirange" => "compatible",
            _ => null,
        };

    private static TypeName TypeOf(Node parameter) => NameReader.Type(parameter["argType"u8]);

    private static bool IsInput(Node parameter) =>
        parameter["mode"u8].Text is not ("FUNC_PARAM_OUT" or "FUNC_PARAM_TABLE");

    private static bool IsOutput(Node parameter) => !IsInput(parameter) || parameter["mode"u8].Is("FUNC_PARAM_INOUT"u8);

    private static bool IsVariadic(Node parameter) => parameter["mode"u8].Is("FUNC_PARAM_VARIADIC"u8);

    // An input and an output may share a name.
    private void ReadNames(IEnumerable<Node> parameters)
    {
        var names = parameters.Select(parameter => parameter["name"u8].OptionalText).OfType<string>();
        if (StatementClauses.FirstRepeated(names) is { } repeated)
        {
            Refuse($"has two parameters called {repeated}", "Rename one of them.");
        }
    }

    private void ReadOne(Node parameter)
    {
        if (parameter["argType"u8]["setof"u8].IsTrue)
        {
            Refuse("cannot take a set as an argument", "Take an array.");
        }

        if (parameter["defexpr"u8].Exists && !IsInput(parameter))
        {
            Refuse("has a default on an OUT parameter", "Remove the default, or make the parameter INOUT.");
        }

        // The type of column%TYPE is not written out.
        if (IsVariadic(parameter) && !parameter["argType"u8]["pct_type"u8].IsTrue)
        {
            clauses.Add(new TypeClause(TypeOf(parameter), TypeRole.VariadicParameter));
        }

        clauses.AddExpression(parameter["defexpr"u8], Place.ParameterDefault);
    }

    private void Refuse(string problem, string help) => RoutineClauses.Refuse(clauses, problem, help);
}
