using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>Checks the arguments with which a statement names one of the history's own routines.</summary>
internal static class Signatures
{
    /// <param name="overloads">The routines that have the name.</param>
    public static Violation? Check(Step step, NameUse use, List<Routine> overloads)
    {
        if (!overloads.TrueForAll(step.SeemsThere))
        {
            return null;
        }

        if (use.Role != NameRole.Calls && use.Signature is null)
        {
            return Ambiguity(step, use, overloads);
        }

        var isFound = StatementNames.Lookup(step).Find(use) is not null;
        return isFound || !use.MustExist ? null : NoOverload(step, use, overloads);
    }

    /// <summary>
    /// Whether the type can be compared with others. One from outside the history may have several spellings, and so
    /// may a table's row type, an array type and <c>users.id%TYPE</c>.
    /// </summary>
    public static bool IsKnown(SqlType type) =>
        type.Definition is not null || (type.OutsideSchema is null && Builtins.IsType(type.Name));

    public static string Describe(Routine routine) => $"{routine.DisplayName}({Join(routine.Signature)})";

    private static string Join(IEnumerable<SqlType> types) =>
        string.Join(", ", types.Select(type => type with { Modifiers = [] }));

    private static Violation? Ambiguity(Step step, NameUse use, List<Routine> overloads)
    {
        // DROP FUNCTION does not look at procedures, and the first schema on the path hides the same signature.
        var first = overloads[0];
        var areAlike = overloads.TrueForAll(routine => routine.Definition.IsProcedure == first.Definition.IsProcedure);
        if (!areAlike || !overloads.Exists(routine => SurelyDiffer(routine.Signature, first.Signature)))
        {
            return null;
        }

        var message =
            $"Function name {use.Name} is ambiguous: it may mean {Phrases.List(overloads.Select(Describe), "or")}.";
        var violation = new Violation(Targets.Of(first), message)
        {
            SqlState = SqlStates.AmbiguousFunction,
            Remedy = () => new Remedy("Write the argument types, or drop the overload that is no longer needed."),
        };
        return violation.WarningUnless(overloads.TrueForAll(step.Catalog.IsCertain));
    }

    private static Violation? NoOverload(Step step, NameUse use, List<Routine> overloads)
    {
        if (MayHaveOtherOverloads(step, use))
        {
            return null;
        }

        var types = use.Signature?.Select(step.Catalog.Resolve).ToList();
        if (types is not null && !overloads.TrueForAll(routine => SurelyDoesNotFit(routine, types)))
        {
            return null;
        }

        var isSure =
            step.Database.Names.UnknownSteps == 0 && !StatementNames.HasDynamicObjects(step, NameKind.Function);
        var mayComeFromOutside =
            step.Catalog.Extensions.HasUnknown || overloads.Exists(routine => routine.Schema.HasOutsideRelations);
        if ((!isSure || mayComeFromOutside) && !OldDoubt.AllowsWarning(step))
        {
            return null;
        }

        // The rule about types warns of a doubtful call.
        if (use.Role == NameRole.Calls && (!isSure || mayComeFromOutside))
        {
            return null;
        }

        var noun = use.ArgumentCount == 1 ? "argument" : "arguments";
        var wanted = types is null ? $"{use.Name} with {use.ArgumentCount} {noun}" : $"{use.Name}({Join(types)})";
        var message = $"Function {wanted} does not exist; there is only {Phrases.List(overloads.Select(Describe))}.";
        var violation = new Violation(Targets.Of(overloads[0]), message)
        {
            SqlState = SqlStates.UndefinedFunction,
            IsWarning = mayComeFromOutside,
            Remedy = () => new Remedy("Correct the arguments, or create that overload first."),
        };
        return violation.WarningUnless(isSure);
    }

    private static bool MayHaveOtherOverloads(Step step, NameUse use)
    {
        var name = use.Name.Name;
        var schemas = step.Catalog.Schemas.Where(schema => schema.Routines.GetValueOrDefault(name, []).Count > 0);
        var isAlsoOffPath = use.Name.Schema is null && schemas.Except(step.Catalog.SchemasSearchedFor(use.Name)).Any();
        return isAlsoOffPath
            || new OutsideObjects(step).Has(use)
            || SystemCatalog.Functions(name).Count > 0
            || StatementNames.FitsDynamicName(step, NameKind.Function, name)
            || StatementNames.Lookup(step).RemovalOf(use) is { IsConditional: true };
    }

    // A procedure may also be named with its OUT parameters.
    private static bool SurelyDoesNotFit(Routine routine, List<SqlType> types) =>
        routine.Definition is not { IsProcedure: true, Outputs.Count: > 0 } && SurelyDiffer(routine.Signature, types);

    private static bool SurelyDiffer(IReadOnlyList<SqlType> first, IReadOnlyList<SqlType> second) =>
        first.Count != second.Count
        || first
            .Zip(second)
            .Any(pair => IsKnown(pair.First) && IsKnown(pair.Second) && !pair.First.IsSameAs(pair.Second));
}
