using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.MikroOrm;

/// <summary>
/// The function that the commerce framework Medusa offers to the migrations of its modules and plug-ins.
/// </summary>
internal static class MedusaHelpers
{
    // This is how the package spells it.
    private const string AlterIfExists = "generatePostgresAlterColummnIfExistStatement";

    /// <summary>Gives a DO block that alters those of the columns that exist. Null for another call.</summary>
    public static Value? Call(Invocation call)
    {
        if (call.Name != AlterIfExists || !call.Callee.Path.StartsWith("@medusajs/", StringComparison.Ordinal))
        {
            return null;
        }

        if (call.Arguments[1]?.AsList is not { } columns)
        {
            return Value.Unknown;
        }

        var table = ScriptLiterals.Text(call.Arguments[0]);

        // The package puts the action inside a string of SQL, so its callers double each quote.
        var action = ScriptLiterals.Text(call.Arguments[2]).Replace("''", "'", StringComparison.Ordinal);
        var steps = columns
            .Select(ScriptLiterals.Text)
            .Select(column =>
                "IF EXISTS (SELECT 1 FROM information_schema.columns "
                + $"WHERE table_name = {Identifier.QuoteLiteral(table)} "
                + $"AND column_name = {Identifier.QuoteLiteral(column)}) "
                + $"THEN ALTER TABLE {Identifier.Quote(table)} "
                + $"ALTER COLUMN {Identifier.Quote(column)} {action}; END IF;\n"
            );
        return Value.Of($"DO $$ BEGIN\n{string.Concat(steps)}END $$;\n");
    }
}
