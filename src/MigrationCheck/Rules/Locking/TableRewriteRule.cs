using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Locking;

/// <summary>Reports a statement that writes a whole table anew, which blocks reads as well as writes.</summary>
internal sealed class TableRewriteRule : IRule
{
    private const int MaxInliningDepth = 4;

    private static readonly Remedy MaintenanceWindow = new("On a large table, run it in a maintenance window.");

    public RuleDescriptor Descriptor => RuleCatalog.TableRewrite;

    public bool LooksAt(Operation operation) => operation is AddColumn or AlterType or SetGenerated or RewriteTable;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Table is not { } table || !Locks.Matter(step, table))
        {
            return;
        }

        var violation = step.Operation switch
        {
            AddColumn add => NewColumn(step, table, add.Definition),
            AlterType change => NewType(step, table, change),
            SetGenerated { Expression: not null } set => NewExpression(table, set.Column),
            RewriteTable rewrite => Rewritten(table, column: null, rewrite.Command, MaintenanceWindow),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? NewColumn(Step step, Table table, ColumnDefinition column)
    {
        if (WhyAddingRewrites(step, column) is not { } why)
        {
            return null;
        }

        const string Help =
            "Add the column without a default, set the default for new rows, and fill the old ones in batches.";
        var fix = LockFixes.LateDefault(step, table, column);
        var remedy = fix is null ? MaintenanceWindow : new Remedy(Help, fix);
        return Rewritten(table, column.Name, $"Adding {column.Name} {why}", remedy);
    }

    private static Violation? NewType(Step step, Table table, AlterType change)
    {
        if (step.Column?.Type is not { } oldType || !ChangesStoredValues(step, change, oldType))
        {
            return null;
        }

        var cause = $"Changing {change.Column} from {oldType} to {step.Catalog.Resolve(change.Type)}";
        var remedy = new Remedy("On a large table, add a column of the new type, fill it in batches, and switch over.");
        return Rewritten(table, change.Column, cause, remedy);
    }

    private static Violation NewExpression(Table table, string column) =>
        Rewritten(table, column, $"Changing the expression of {column}", MaintenanceWindow);

    private static Violation Rewritten(Table table, string? column, string cause, Remedy remedy)
    {
        var target = Targets.Of(table) with { Column = column };
        var message = $"{cause} rewrites {table.DisplayName}, and reads and writes wait until that is done.";
        return new Violation(target, message) { Remedy = () => remedy };
    }

    private static string? WhyAddingRewrites(Step step, ColumnDefinition column) =>
        column switch
        {
            { IsIdentity: true } => "as an identity column",
            { Generated: not null, IsVirtual: false } => "as a stored generated column",
            { Type: { } type } when Builtins.SerialBase(type) is not null => "as a serial column",
            { Default: { } value } when IsVolatile(step.Catalog, value.Tree, depth: 0) => "with a volatile default",
            { Type: { } type } when step.Catalog.Resolve(type).HasDomainConstraints =>
                "with a domain that has constraints",
            _ => null,
        };

    private static bool IsVolatile(IReadOnlyCatalog catalog, Expr expression, int depth) =>
        expression.Flatten().OfType<Call>().Any(call => IsVolatileCall(catalog, call, depth));

    private static bool IsVolatileCall(IReadOnlyCatalog catalog, Call call, int depth)
    {
        if (Builtins.IsVolatile(call.Function.Name))
        {
            return true;
        }

        if (catalog.FindRoutine(call)?.Definition is not { IsVolatile: true } routine)
        {
            return false;
        }

        // The planner puts the body of a simple SQL function in place of its call, and only then looks at volatility.
        if (InlinedBody(routine) is not { } body)
        {
            return true;
        }

        return depth < MaxInliningDepth && IsVolatile(catalog, body, depth + 1);
    }

    /// <summary>The expression of a function whose body is just <c>SELECT expression</c>, with no subquery.</summary>
    private static Expr? InlinedBody(CreateRoutine routine)
    {
        if (!routine.MayBeInlined || routine.Body.Value is not [{ Operations: [Select select, ..] }])
        {
            return null;
        }

        if (select.Query is not { From: [], Where: null, Outputs: [var result] })
        {
            return null;
        }

        return result.Value.Flatten().Exists(part => part is Subquery) ? null : result.Value;
    }

    /// <summary>Whether USING computes new values, or any cast on the way to the new type has work to do.</summary>
    private static bool ChangesStoredValues(Step step, AlterType change, SqlType oldType)
    {
        if (change.Converts)
        {
            return true;
        }

        // The outermost cast comes last, so this walks from the new type back to the old one.
        var to = step.Catalog.Resolve(change.Type);
        var value = change.Using?.Tree;
        while (value is Cast cast)
        {
            var from = step.Catalog.Resolve(cast.Type);
            if (TypeConversion.Rewrites(from, to))
            {
                return true;
            }

            to = from;
            value = cast.Value;
        }

        return TypeConversion.Rewrites(oldType, to);
    }
}
