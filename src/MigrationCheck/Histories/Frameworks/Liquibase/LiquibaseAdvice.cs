using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Advice in the words of a changelog, which are the same in XML, YAML and JSON.</summary>
internal static class LiquibaseAdvice
{
    private const string Concurrently =
        "Put the createIndex in a changeset of its own with runInTransaction=\"false\", and give that a modifySql "
        + "that replaces \" INDEX \" with \" INDEX CONCURRENTLY \".";

    private const string UniqueIndexFirst =
        "Build the unique index with CREATE UNIQUE INDEX CONCURRENTLY in a sql change whose changeset has "
        + "runInTransaction=\"false\". Then add the key with ADD CONSTRAINT ... USING INDEX in another sql change.";

    public static string? For(AdviceRequest request)
    {
        // A change begins with its name, after the < of XML or the quote of JSON.
        var change = string.Concat(request.Code.TrimStart('<', '"', '\'').TakeWhile(char.IsAsciiLetter));
        var rule = request.Finding.Rule;
        if (request.IsRawSql)
        {
            return null;
        }

        if (rule == RuleCatalog.NotNullFails)
        {
            return ForNotNull(change);
        }

        if (rule == RuleCatalog.BlocksWrites)
        {
            return ForLock(change, request.Sql);
        }

        if (rule == RuleCatalog.ConstraintFails && change == "addForeignKeyConstraint")
        {
            return "Repair the rows without a partner first, or let the key hold for new rows only. "
                + ValidateLater("validate");
        }

        if (rule == RuleCatalog.DeployWindow)
        {
            return ForRunningCode(change);
        }

        if (rule == RuleCatalog.DestructiveChange)
        {
            return ForRemoval(change);
        }

        return rule == RuleCatalog.TableRewrite || rule == RuleCatalog.TypeChangeFails
            ? ForRewrite(change, rule)
            : null;
    }

    private static string? ForNotNull(string change) =>
        change switch
        {
            "addColumn" => "Give the column a defaultValue. Or add it without nullable=\"false\", fill it with an "
                + "update, and then use addNotNullConstraint.",
            "addNotNullConstraint" =>
                "Set defaultNullValue, or fill the rows that hold NULL with an update before this change.",
            _ => null,
        };

    private static string? ForRunningCode(string change) =>
        change switch
        {
            "addColumn" => "Give the column a defaultValue, which unlike value also serves later inserts. Or leave it "
                + "nullable, and use addNotNullConstraint once the code that sets it is deployed.",
            "addNotNullConstraint" or "dropDefaultValue" =>
                "Keep a default on the column (addDefaultValue), or move this change to a later deploy than the code "
                    + "that sets the column.",
            _ => null,
        };

    private static string? ForLock(string change, string sql) =>
        change switch
        {
            "createIndex" when !sql.StartsWith("CLUSTER", StringComparison.Ordinal) => Concurrently,
            "addUniqueConstraint" or "addPrimaryKey" => UniqueIndexFirst,
            "addForeignKeyConstraint" => ValidateLater("validate"),
            "addColumn" when sql.Contains(" FOREIGN KEY (", StringComparison.Ordinal) => ValidateLater(
                "validateForeignKey"
            ),
            "addColumn" when sql.Contains(" UNIQUE (", StringComparison.Ordinal) => UniqueIndexFirst,
            _ => null,
        };

    private static string ValidateLater(string attribute) =>
        $"Set {attribute}=\"false\", and run ALTER TABLE ... VALIDATE CONSTRAINT in a sql change of a later changeset.";

    private static string? ForRewrite(string change, RuleDescriptor rule) =>
        change switch
        {
            "modifyDataType" when rule == RuleCatalog.TypeChangeFails =>
                "modifyDataType always casts the column. Mend the values with an update before it, or write the "
                    + "ALTER TABLE with a USING clause of your own in a sql change.",
            "modifyDataType" => "Add a column of the new type with addColumn, fill it in batches, switch the code "
                + "over, and drop the old column in a later deploy.",
            "addColumn" when rule == RuleCatalog.TableRewrite =>
                "Add the column without a computed default or autoIncrement, give it its default with "
                    + "addDefaultValue, and fill the existing rows in batches.",
            _ => null,
        };

    private static string? ForRemoval(string change) =>
        change switch
        {
            "dropColumn" or "dropTable" or "mergeColumns" =>
                $"Deploy code that no longer uses it first, and keep the {change} for a later deploy.",
            "renameColumn" => "Add the new column with addColumn, let the code write both, and use dropColumn on the "
                + "old one in a later deploy.",
            "renameTable" => "Follow it with a createView under the old name, and use dropView once no code uses that.",
            _ => null,
        };
}
