using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>The variables of a PL/pgSQL body, with a log of the assignments translated so far.</summary>
/// <param name="datums">The parser's list of variables, which statements refer to by index.</param>
internal sealed class PlpgsqlVariables(Node datums)
{
    private readonly Node[] _variables = datums.Map(variable => variable.Unwrapped);
    private readonly List<string> _assigned = [];

    /// <summary>The length of the log, to pass to <see cref="AssignedSince"/> later.</summary>
    public int AssignmentCount => _assigned.Count;

    /// <summary>The variables that an INTO clause or a FOR loop writes to: a list of them, one, or none.</summary>
    public static string[] NamesIn(Node target)
    {
        if (!target.Exists)
        {
            return [];
        }

        var fields = target.Unwrapped["fields"u8];
        return fields.Exists ? fields.Map(field => field["name"u8].Text) : [target.Unwrapped["refname"u8].Text];
    }

    /// <summary>Null when there is no variable with that index.</summary>
    public string? NameAt(int index) =>
        index >= 0 && index < _variables.Length ? _variables[index]["refname"u8].Text : null;

    /// <summary>One statement for each declared variable, which gives it its default or NULL.</summary>
    public List<Statement> Initializations(SqlText definition)
    {
        var statements = new List<Statement>();
        foreach (var variable in _variables)
        {
            // Parameters and built-in variables have no line, and records have no type.
            if (!variable["lineno"u8].Exists || !variable["datatype"u8].Exists)
            {
                continue;
            }

            var operations = new List<Operation>();
            var defaultValue = variable["default_val"u8];
            var value = defaultValue.Exists ? EmbeddedSql.Expression(defaultValue, operations) : Literal.Null;
            operations.Add(new Assign(variable["refname"u8].Text, value) { IsDeclaration = true });
            statements.Add(new Statement(definition, operations));
        }

        return statements;
    }

    public void LogAssignment(string variable) => _assigned.Add(variable);

    public List<string> AssignedSince(int assignmentCount) => _assigned[assignmentCount..];
}
