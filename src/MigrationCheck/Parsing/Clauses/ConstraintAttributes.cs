using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads DEFERRABLE, INITIALLY and ENFORCED on a column, which the parser lists as constraints.</summary>
internal static class ConstraintAttributes
{
    private const string Prefix = "CONSTR_ATTR_";

    /// <param name="kinds">The kinds of the column's constraints, in written order.</param>
    public static void Read(StatementClauses clauses, IEnumerable<string> kinds)
    {
        var constraint = "";
        var attributes = new List<string>();
        foreach (var kind in kinds)
        {
            if (!kind.StartsWith(Prefix, StringComparison.Ordinal))
            {
                constraint = kind;
                attributes.Clear();
                continue;
            }

            attributes.Add(kind[Prefix.Length..]);
            if (ProblemWith(constraint, attributes) is { } message)
            {
                clauses.Refuse(SqlStates.SyntaxError, message, "Remove it, or put it right after its constraint.");
            }
        }
    }

    private static string? ProblemWith(string constraint, List<string> attributes)
    {
        var group = GroupOf(attributes[^1]);
        if (group == "ENFORCED" && constraint is not ("CONSTR_CHECK" or "CONSTR_FOREIGN"))
        {
            return "ENFORCED can only follow CHECK or REFERENCES.";
        }

        if (group != "ENFORCED" && !ConstraintClauses.IsKey(constraint))
        {
            return $"{group} can only follow PRIMARY KEY, UNIQUE or REFERENCES.";
        }

        if (attributes.Count(attribute => GroupOf(attribute) == group) > 1)
        {
            return $"A constraint has two {group} clauses.";
        }

        var contradicts = attributes.Contains("DEFERRED") && attributes.Contains("NOT_DEFERRABLE");
        return contradicts ? "A constraint cannot be both INITIALLY DEFERRED and NOT DEFERRABLE." : null;
    }

    private static string GroupOf(string attribute) =>
        attribute switch
        {
            "ENFORCED" or "NOT_ENFORCED" => "ENFORCED",
            "DEFERRABLE" or "NOT_DEFERRABLE" => "DEFERRABLE",
            _ => "INITIALLY",
        };
}
