using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads CREATE POLICY and ALTER POLICY.</summary>
internal static class PolicyClauses
{
    public static void Read(StatementClauses clauses, Node node)
    {
        var table = NameReader.Relation(node["table"u8]);
        clauses.Relation = table;
        clauses.Name = node["policy_name"u8].Text;

        var command = node["cmd_name"u8].Text.ToUpperInvariant();
        if (
            ClauseThatDoesNotFit(clauses.Name, command, node["qual"u8].Exists, node["with_check"u8].Exists) is { } unfit
        )
        {
            clauses.Add(unfit);
        }

        clauses.Add(new RelationCommand(table, "A policy", RelationKinds.Table));
        clauses.AddExpression(node["qual"u8], Place.Policy);
        clauses.AddExpression(node["with_check"u8], Place.Policy);
    }

    /// <summary>
    /// USING filters existing rows and WITH CHECK new ones, so a command that has none takes no clause.
    /// </summary>
    /// <param name="command">The word after FOR, in upper case.</param>
    public static Malformed? ClauseThatDoesNotFit(string policy, string command, bool hasUsing, bool hasCheck)
    {
        if (command == "INSERT" && hasUsing)
        {
            var message = $"Policy {policy} is for INSERT, and so cannot have USING.";
            return new Malformed(SqlStates.SyntaxError, message, "Put the condition in WITH CHECK.");
        }

        if (command is "SELECT" or "DELETE" && hasCheck)
        {
            var message = $"Policy {policy} is for {command}, and so cannot have WITH CHECK.";
            return new Malformed(SqlStates.SyntaxError, message, "Put the condition in USING.");
        }

        return null;
    }
}
