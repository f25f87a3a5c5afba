using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>Finds the reasons for which PostgreSQL refuses a type change before it looks at any row.</summary>
internal sealed class RefusalCheck(Step step, Column column, AlterType change)
{
    private readonly SqlType _newType = step.Catalog.Resolve(change.Type);

    public Violation? FirstReason(List<Conversion> conversions)
    {
        if (ColumnInUse() is { } inUse)
        {
            return inUse;
        }

        // With casts of its own, the database may accept what PostgreSQL's built-in casts do not.
        if (step.Catalog.HasCustomCasts)
        {
            return null;
        }

        return MissingCast(conversions)
            ?? UncastableDefault()
            ?? BrokenComparison()
            ?? NonIntegerIdentity()
            ?? MismatchedForeignKey();
    }

    private Violation? ColumnInUse()
    {
        var users = column
            .Dependents.Where(dependency => !dependency.IsAutomatic)
            .Select(dependency => dependency.Dependent)
            .Where(user => user is View or Attachment or Column && step.Catalog.IsCertain(user))
            .ToList();
        if (users.Count == 0)
        {
            return null;
        }

        var listed = Phrases.List(users.Select(user => user.Description));
        var verb = users.Count == 1 ? "uses" : "use";
        return Refused(
            SqlStates.FeatureNotSupported,
            $"which PostgreSQL refuses while {listed} {verb} it",
            "Drop what uses the column, change its type, and create that again."
        );
    }

    private Violation? MissingCast(List<Conversion> conversions)
    {
        if (conversions.SelectMany(CastsBetweenKnownTypes).FirstOrDefault(cast => cast.IsMissing) is not { } missing)
        {
            return null;
        }

        if (missing.IsExplicit)
        {
            return Refused(
                SqlStates.CannotCoerce,
                $"and PostgreSQL has no cast from {missing.From} to {missing.To}",
                "Convert each value with a function, or through text."
            );
        }

        return Refused(
            SqlStates.DatatypeMismatch,
            "and PostgreSQL has no automatic cast between them",
            "Say with USING how each value is converted, and check that all of them can be.",
            TypeChangeFixes.AddUsing(step, column, change, missing)
        );
    }

    // A function around the column, even one that only tidies it, may return another type than the column has.
    private static IEnumerable<TypeCast> CastsBetweenKnownTypes(Conversion conversion) =>
        conversion.CastsFrom(conversion.Value is ColumnRef ? conversion.SourceType : null);

    private Violation? UncastableDefault()
    {
        if (column.Default is not { Value.Tree: { } value } columnDefault || !step.Catalog.IsCertain(columnDefault))
        {
            return null;
        }

        if (TypeOfDefault(value) is not { } defaultType || !TypeConversion.NeedsExplicitCast(defaultType, _newType))
        {
            return null;
        }

        return Refused(
            SqlStates.DatatypeMismatch,
            "but its default cannot be cast to that type; USING does not apply to it",
            "Drop the default, change the type, and set a new default.",
            TypeChangeFixes.DropDefaultFirst(step, column)
        );
    }

    private SqlType? TypeOfDefault(Expr value)
    {
        // A bare string was stored as a constant of the column's type.
        if (value is Literal { Kind: LiteralKind.Text })
        {
            return column.Type;
        }

        var anyRow = new RowGroup(step.Rows.Unconstrained);
        return new Evaluator(step.Rows, Scope.Over(Source.Of(column.Table, anyRow))).TypeOf(value);
    }

    private Violation? BrokenComparison()
    {
        if (StoredComparisons.BrokenBy(step, column, _newType) is not { } user)
        {
            return null;
        }

        return Refused(
            SqlStates.UndefinedFunction,
            $"but {user.Description} compares it with a constant of the old type",
            "Drop that first, change the type, and create it again."
        );
    }

    private Violation? NonIntegerIdentity() =>
        column.IsIdentity && !_newType.Base.IsInteger
            ? Refused(
                SqlStates.InvalidParameterValue,
                "but an identity column must be an integer",
                "Drop the identity first."
            )
            : null;

    private Violation? MismatchedForeignKey()
    {
        var constraints = column.Dependents.Select(dependency => dependency.Dependent).OfType<Constraint>();
        if (constraints.FirstOrDefault(WouldHaveUnrelatedEnds) is not { } key)
        {
            return null;
        }

        return Refused(
            SqlStates.DatatypeMismatch,
            $"but {key.Description} could then not compare its two ends",
            "Drop the foreign key, change the type at both ends, and add it again."
        );
    }

    private bool WouldHaveUnrelatedEnds(Constraint key)
    {
        // The two ends of a key within one table may change in the same statement.
        if (key.References is not { } reference || reference.Table == key.Table || !step.Catalog.IsCertain(key))
        {
            return false;
        }

        foreach (var (child, parent) in key.Columns.Zip(reference.Columns))
        {
            if (child != column && parent != column)
            {
                continue;
            }

            var otherEnd = child == column ? parent : child;
            if (otherEnd.Type is { } otherType && TypeConversion.AreUnrelated(otherType, _newType))
            {
                return true;
            }
        }

        return false;
    }

    private Violation Refused(string sqlState, string why, string help, Rewrite? fix = null) =>
        new(Targets.Of(column), $"{Conversion.Describe(column, _newType)}, {why}.")
        {
            SqlState = sqlState,
            IsCertain = true,
            Remedy = () => new Remedy(help, fix),
        };
}
