using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>The recipe that adds a CHECK or foreign key NOT VALID and validates it afterwards.</summary>
internal static class LateValidation
{
    private const int FirstVersionWithNotValidKeysOnPartitionedTables = 18;

    /// <param name="validatesLater">The validation is left to a later migration.</param>
    /// <returns>Null where NOT VALID cannot be written.</returns>
    public static Rewrite? Of(Step step, AddConstraint add, string name, bool validatesLater)
    {
        if (step.Text is not { } text || !TakesNotValid(step, add))
        {
            return null;
        }

        var notValid = Rewrite.Inserting(text.Span.End, " NOT VALID");
        var validate = $"{Rewrite.AlterTable(step)} VALIDATE CONSTRAINT {Identifier.Quote(name)}";
        if (validatesLater)
        {
            return notValid with { Later = [validate] };
        }

        // The constraint ends up valid, as written. The lock is only released in between if each statement commits.
        var isSafe = Autocommit.StaysOn(step) && IsNameSure(step, add) && !MayBeKeyOfPartitions(step, add);
        return notValid with { After = [validate], Applicability = isSafe ? Applicability.Safe : Applicability.Unsafe };
    }

    /// <summary>The name that PostgreSQL generates depends on the table's real name, and on the names in use.</summary>
    private static bool IsNameSure(Step step, AddConstraint add)
    {
        if (add.Name is not null)
        {
            return true;
        }

        var hasPlaceholders = step.Site.Script.Map.Mappings.Any(WrittenForm.IsSubstituted);
        return !hasPlaceholders && step.Table is { } table && step.Catalog.KnowsAllParts(table);
    }

    /// <summary>
    /// Before version 18, PostgreSQL refuses such a key NOT VALID. The version that we check for may only be the
    /// default, and a table that the history does not show may be partitioned.
    /// </summary>
    private static bool MayBeKeyOfPartitions(Step step, AddConstraint add) =>
        add.References is not null && step.Table is not { IsAssumed: false, IsPartitioned: false };

    private static bool TakesNotValid(Step step, AddConstraint add)
    {
        // A column's own definition, as in ADD COLUMN age int CHECK (age > 0), has no place for it.
        if (add.DeclaredIn is not null)
        {
            return false;
        }

        var isKeyOfPartitionedTable = add.References is not null && step.Table is { IsPartitioned: true };
        return !isKeyOfPartitionedTable
            || step.Database.PostgresVersion >= FirstVersionWithNotValidKeysOnPartitionedTables;
    }
}
