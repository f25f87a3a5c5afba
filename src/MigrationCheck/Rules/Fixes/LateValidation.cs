using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>The recipe that adds a CHECK or foreign key NOT VALID and validates it afterwards.</summary>
internal static class LateValidation
{
    /// <param name="validatesLater">The validation is left to a later migration.</param>
    /// <returns>Null where PostgreSQL does not take NOT VALID: on a column's own definition, and before version 18 on a partitioned table's foreign key.</returns>
    public static Rewrite? Of(Step step, AddConstraint add, string name, bool validatesLater)
    {
        if (
            add.DeclaredIn is not null
            || step.Text is not { } text
            || (add.References is not null && step.Table?.IsPartitioned == true && step.Database.PostgresVersion < 18)
        )
        {
            return null;
        }

        string[] validate = [$"{Rewrite.AlterTable(step)} VALIDATE CONSTRAINT {Identifier.Quote(name)}"];
        var notValid = Rewrite.Inserting(text.Span.End, " NOT VALID");
        return validatesLater ? notValid with { Later = validate } : notValid with { After = validate };
    }
}
