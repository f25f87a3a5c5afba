using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.TypeChanges;

internal sealed class TypeChangeRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.TypeChangeFails;

    public bool LooksAt(Operation operation) => operation is AlterType;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (
            step is not { Operation: AlterType change, Column: { } column }
            || step.Frame.Swallows(ErrorConditions.DataException)
        )
        {
            return;
        }

        var conversions = Conversion.Of(step, column, change);
        var violation = (
            step.Frame.IsGuarded || !step.Catalog.IsCertain(column) ? null : Refused(step, column, change, conversions)
        )
            ?? conversions
                .Select(conversion => conversion.Unfit())
                .Concat(conversions.Select(conversion => conversion.Lossy()))
                .FirstOrDefault(found => found is not null);
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    /// <summary>The reasons for which PostgreSQL refuses the change before it looks at any row.</summary>
    private static Violation? Refused(Step step, Column column, AlterType change, List<Conversion> conversions)
    {
        var target = step.Catalog.Resolve(change.Type);
        Violation Certain(string why, string help, Rewrite? fix = null) =>
            new(Targets.Of(column), $"{Conversion.Describe(column, target)}, {why}.")
            {
                IsCertain = true,
                Remedy = () => new Remedy(help, fix),
            };

        var users = column
            .Dependents.Where(use =>
                use is { IsAutomatic: false, Dependent: View or Attachment or Column }
                && step.Catalog.IsCertain(use.Dependent)
            )
            .ToList();
        if (users.Count > 0)
        {
            var who = Phrases.List(users.Select(use => use.Dependent.Description));
            return Certain(
                $"which PostgreSQL refuses while {who} {(users.Count == 1 ? "uses" : "use")} it",
                "Drop what uses the column, change its type, and create that again."
            );
        }

        if (step.Catalog.HasCustomCasts)
        {
            return null;
        }

        if (
            conversions.Select(conversion => conversion.MissingCast()).FirstOrDefault(missing => missing is not null)
            is var (from, to, isExplicit)
        )
        {
            var fix =
                change.Using is null
                && step.Text is { } text
                && column.Default is null
                && (from.IsText || to.Enum is not null)
                && from.IsArray == to.IsArray
                    ? Rewrite.Inserting(
                        text.Span.End,
                        $" USING {column.SqlName}{(to.Enum is null ? "" : "::text")}::{target}"
                    )
                    : null;
            return isExplicit
                ? Certain(
                    $"and PostgreSQL has no cast from {from} to {to}",
                    "Convert each value with a function, or through text."
                )
                : Certain(
                    "and PostgreSQL has no automatic cast between them",
                    "Say with USING how each value is converted, and check that all of them can be.",
                    fix
                );
        }

        if (
            column.Default is { Value.Tree: var tree } own
            && step.Catalog.IsCertain(own)
            && (tree is Literal { Kind: LiteralKind.Text } ? column.Type : Conversion.TypeOf(step, column.Table, tree))
                is { } defaultType
            && TypeConversion.NeedsExplicitCast(defaultType, target)
        )
        {
            var fix = step.Text is null
                ? null
                : new Rewrite
                {
                    Before = [$"ALTER TABLE {column.Table.SqlName} ALTER COLUMN {column.SqlName} DROP DEFAULT"],
                };
            return Certain(
                "but its default cannot be cast to that type; USING does not apply to it",
                "Drop the default, change the type, and set a new default.",
                fix
            );
        }

        if (StoredComparisons.BrokenBy(step, column, target) is { } user)
        {
            return Certain(
                $"but {user.Description} compares it with a constant of the old type",
                "Drop that first, change the type, and create it again."
            );
        }

        if (column.IsIdentity && !target.Base.IsInteger)
        {
            return Certain("but an identity column must be an integer", "Drop the identity first.");
        }

        return MismatchedKey(step, column, target) is { } key
            ? Certain(
                $"but {key.Description} could then not compare its two ends",
                "Drop the foreign key, change the type at both ends, and add it again."
            )
            : null;
    }

    // The two ends of a key within one table may change in the same statement.
    private static Constraint? MismatchedKey(Step step, Column column, SqlType target) =>
        column
            .Dependents.Select(use => use.Dependent)
            .OfType<Constraint>()
            .FirstOrDefault(key =>
                key.References is { } reference
                && reference.Table != key.Table
                && step.Catalog.IsCertain(key)
                && key.Columns.Zip(reference.Columns)
                    .Any(ends =>
                        (
                            ends.First == column ? ends.Second
                            : ends.Second == column ? ends.First
                            : null
                        )?.Type
                            is { } other
                        && TypeConversion.AreUnrelated(other, target)
                    )
            );
}
