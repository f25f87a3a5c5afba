using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Advice in Rails' own words.</summary>
internal static class RailsAdvice
{
    private const string OwnMigration = "in a migration of its own with disable_ddl_transaction!";

    public static string? For(AdviceRequest request)
    {
        var rule = request.Finding.Rule;
        if (rule == RuleCatalog.NotInTransaction)
        {
            return ForTransaction(request);
        }

        if (request.IsRawSql)
        {
            return null;
        }

        var operations = ScriptParser.Parse(SqlText.Of(request.Sql)).AllOperations();
        return operations.Select(operation => For(request, operation)).FirstOrDefault(advice => advice is not null);
    }

    private static string ForTransaction(AdviceRequest request)
    {
        if (request.Finding.SqlState != SqlStates.ActiveTransaction)
        {
            return "Add the enum value in an earlier migration than the one that uses it.";
        }

        return request.IsRawSql
            ? $"Run it {OwnMigration}, outside any transaction block, and with no other statement in its execute."
            : $"Run it {OwnMigration} at the top of the class, and outside any transaction block.";
    }

    private static string? For(AdviceRequest request, Operation operation)
    {
        var rule = request.Finding.Rule;
        var isReference = request.Code.Contains("reference") || request.Code.Contains("belongs_to");
        if (rule == RuleCatalog.NotNullFails)
        {
            return ForNulls(operation, isReference);
        }

        if (rule == RuleCatalog.DeployWindow)
        {
            return ForRunningCode(operation);
        }

        if (rule == RuleCatalog.BlocksWrites)
        {
            return ForLock(operation, isReference);
        }

        if (rule == RuleCatalog.TableRewrite)
        {
            return ForRewrite(operation);
        }

        if (rule == RuleCatalog.TypeChangeFails)
        {
            return ForType(operation, request.Finding.SqlState);
        }

        if (rule == RuleCatalog.ConstraintFails)
        {
            return ForViolation(operation);
        }

        return rule == RuleCatalog.DestructiveChange ? ForRemoval(operation) : null;
    }

    private static string Names(ColumnOperation operation) => $":{operation.Table.Name.Name}, :{operation.Column}";

    private static string? ForType(Operation operation, string? sqlState)
    {
        if (operation is not AlterType { Using: null } change)
        {
            return null;
        }

        if (sqlState == SqlStates.DatatypeMismatch)
        {
            return $"Convert the values with using: \"{change.Column}::{change.Type.Name.Name}\".";
        }

        // Class 22 is about a value. Other errors are about the column's default or what depends on it.
        var isAboutValue = sqlState is not null && sqlState.StartsWith("22", StringComparison.Ordinal);
        return isAboutValue
            ? "Change the values that do not fit first, with update_all, or say with using: what becomes of them."
            : null;
    }

    private static string? ForViolation(Operation operation) =>
        operation switch
        {
            AddConstraint { Kind: ConstraintKind.ForeignKey } => ValidateLater(
                "add_foreign_key",
                "validate_foreign_key"
            ),
            AddConstraint { Kind: ConstraintKind.Check } => ValidateLater(
                "add_check_constraint",
                "validate_check_constraint"
            ),
            _ => null,
        };

    private static string ValidateLater(string adds, string validates) =>
        $"Use {adds} with validate: false, so that it holds for new rows only. "
        + $"Repair the old ones, and call {validates} in a later migration.";

    private static string? ForNulls(Operation operation, bool isReference) =>
        operation switch
        {
            AddColumn added when isReference && added.Definition.Name.EndsWith("_id", StringComparison.Ordinal) =>
                "Add the reference without null: false, point the existing rows at their records, "
                    + $"and then call change_column_null :{added.Table.Name.Name}, :{added.Definition.Name}, false.",
            AddColumn =>
                "Give the column a default:, or add it without null: false, fill it, and then call change_column_null.",
            SetNotNull set => $"Fill the NULLs with a last argument: change_column_null {Names(set)}, false, VALUE.",
            _ => null,
        };

    private static string? ForRunningCode(Operation operation) =>
        operation switch
        {
            AddColumn or SetNotNull =>
                "Give the column a default in the database (default: or change_column_default), or deploy the code "
                    + "that sets it first and call change_column_null in a later deploy.",
            SetDefault => "Keep the default until the code that sets the column is deployed, "
                + "and call change_column_default after that.",
            _ => null,
        };

    private static string? ForLock(Operation operation, bool isReference) =>
        operation switch
        {
            CreateIndex when isReference => $"Pass index: {{ algorithm: :concurrently }}, {OwnMigration}.",
            CreateIndex => $"Use add_index with algorithm: :concurrently, {OwnMigration}.",
            AddConstraint { Kind: ConstraintKind.ForeignKey } =>
                "Use add_foreign_key with validate: false, and call validate_foreign_key in a later migration.",
            AddConstraint { Kind: ConstraintKind.Check } =>
                "Pass validate: false, and call validate_check_constraint in a later migration.",
            AddConstraint { Kind: ConstraintKind.Unique } =>
                $"Use add_index with unique: true and algorithm: :concurrently, {OwnMigration}, "
                    + "and then add_unique_constraint with using_index:.",
            ValidateConstraint => "Validate it in a later migration than the one that adds it.",
            SetNotNull set => $"Call add_check_constraint :{set.Table.Name.Name}, \"{set.Column} IS NOT NULL\", "
                + "name: NAME, validate: false. In a later migration, call validate_check_constraint, "
                + "change_column_null and remove_check_constraint.",
            _ => null,
        };

    private static string? ForRewrite(Operation operation) =>
        operation switch
        {
            AddColumn { Definition.Default: not null } =>
                "Add the column without default:, set that with change_column_default, "
                    + "and fill the old rows with in_batches.update_all.",
            AlterType => "Add a column of the new type, write to both, fill it with in_batches.update_all, "
                + "and remove the old one in a later deploy.",
            _ => null,
        };

    private static string? ForRemoval(Operation operation) =>
        operation switch
        {
            DropColumn drop => $"Deploy self.ignored_columns += [\"{drop.Column}\"] in the model first, "
                + "and remove the column in a later deploy.",
            RenameColumn => "Add the new column, write to both and fill it. "
                + "Then list the old one in ignored_columns, and remove it in a later deploy.",
            MoveObject { Object.Kind: ObjectKind.Table } =>
                "Keep the table's name and set self.table_name in the model, "
                    + "or leave a view under the old name until the old code is gone.",
            _ => null,
        };
}
