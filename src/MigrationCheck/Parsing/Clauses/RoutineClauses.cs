using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads the options and the result of functions and procedures.</summary>
internal static class RoutineClauses
{
    public static void Create(StatementClauses clauses, Node node)
    {
        clauses.Name = NameReader.Qualified(node["funcname"u8]).Name;
        var options = node["options"u8];
        var isProcedure = node["is_procedure"u8].IsTrue;
        var parameters = new ParameterClauses(clauses, node["parameters"u8], isProcedure);

        ReadOptions(clauses, options, isProcedure);
        ReadBody(clauses, options, hasBoundBody: node["sql_body"u8].Exists);
        parameters.Read();
        if (!isProcedure)
        {
            ReadResult(clauses, node, parameters);
        }
    }

    public static void Alter(StatementClauses clauses, Node node)
    {
        var objectType = node["objtype"u8].Text;
        clauses.Name = NameReader.Qualified(node["func"u8]["objname"u8]).Name;
        ObjectClauses.ReadRoutine(clauses, "ALTER", objectType, node["func"u8]);
        ReadOptions(clauses, node["actions"u8], isProcedure: objectType == "OBJECT_PROCEDURE");
    }

    public static void Refuse(StatementClauses clauses, string problem, string help) =>
        clauses.Refuse(SqlStates.InvalidFunctionDefinition, $"Routine {clauses.Name} {problem}.", help);

    private static string WordsFor(string option) =>
        option switch
        {
            "volatility" => "IMMUTABLE, STABLE or VOLATILE",
            "strict" => "STRICT or ON NULL INPUT",
            _ => option.ToUpperInvariant(),
        };

    private static bool IsOnlyForFunctions(string option) =>
        option is "volatility" or "strict" or "leakproof" or "cost" or "rows" or "support" or "parallel" or "window";

    private static void ReadOptions(StatementClauses clauses, Node options, bool isProcedure)
    {
        var names = OptionClauses.Names(options);
        if (isProcedure && names.FirstOrDefault(IsOnlyForFunctions) is { } misplaced)
        {
            Refuse(clauses, $"is a procedure, and so cannot have {WordsFor(misplaced)}", "Remove the option.");
        }

        if (StatementClauses.FirstRepeated(names.Where(name => name != "set")) is { } repeated)
        {
            var message = $"Routine {clauses.Name} has {WordsFor(repeated)} twice.";
            clauses.Refuse(SqlStates.SyntaxError, message, "Give the option once.");
        }

        if (OptionClauses.Number(options, "cost"u8) <= 0 || OptionClauses.Number(options, "rows"u8) <= 0)
        {
            var message = $"Routine {clauses.Name} has a COST or ROWS that is not above zero.";
            clauses.Refuse(SqlStates.InvalidParameterValue, message, "Give a positive number.");
        }

        if (OptionReader.Text(options, "parallel"u8) is not (null or "safe" or "restricted" or "unsafe"))
        {
            var message = $"Routine {clauses.Name} has an unknown word after PARALLEL.";
            clauses.Refuse(SqlStates.SyntaxError, message, "Write SAFE, RESTRICTED or UNSAFE.");
        }
    }

    private static void ReadBody(StatementClauses clauses, Node options, bool hasBoundBody)
    {
        var language = OptionReader.Text(options, "language"u8);
        var quotedBodies = OptionReader.Value(options, "as"u8).Items.Count;
        if (language is null && !hasBoundBody)
        {
            Refuse(clauses, "has no LANGUAGE", "Add LANGUAGE sql or LANGUAGE plpgsql.");
        }
        else if (quotedBodies == 0 && !hasBoundBody)
        {
            Refuse(clauses, "has no body", "Add AS and the body.");
        }
        else if (quotedBodies > 0 && hasBoundBody)
        {
            Refuse(clauses, "has two bodies", "Keep only one of them.");
        }
        else if (hasBoundBody && language is not (null or "sql"))
        {
            Refuse(clauses, "has a body outside quotes, which only LANGUAGE sql allows", "Quote the body after AS.");
        }
        else if (quotedBodies > 1 && language is "sql" or "plpgsql")
        {
            Refuse(clauses, "has two strings after AS", "Keep only the body.");
        }
    }

    private static void ReadResult(StatementClauses clauses, Node node, ParameterClauses parameters)
    {
        var options = node["options"u8];
        var result = NameReader.OptionalType(node["returnType"u8]);
        if (result is null && parameters.Outputs.Count == 0)
        {
            Refuse(clauses, "has no result type", "Add RETURNS, with void if it returns nothing.");
        }

        if (result is { Name.Name: not "record" } && parameters.Outputs.Count > 1)
        {
            Refuse(clauses, "has several OUT parameters, and so must return record", "Remove RETURNS.");
        }

        var isSql = OptionReader.Text(options, "language"u8) is null or "sql";
        if (isSql && result is { Name: { Schema: null or "pg_catalog", Name: "trigger" or "event_trigger" } })
        {
            Refuse(clauses, "is written in SQL, and so cannot be a trigger function", "Write it in PL/pgSQL.");
        }

        if (OptionReader.Find(options, "rows"u8).Exists && !node["returnType"u8]["setof"u8].IsTrue)
        {
            var message = $"Routine {clauses.Name} has ROWS, but does not return a set.";
            clauses.Refuse(SqlStates.InvalidParameterValue, message, "Remove ROWS.");
        }

        parameters.ReadPolymorphism(result, hasBoundBody: node["sql_body"u8].Exists);
    }
}
