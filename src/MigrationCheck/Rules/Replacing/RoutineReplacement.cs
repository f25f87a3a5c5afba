using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Replacing;

/// <summary>A replaced routine must keep its kind, its result, and its parameters' names and defaults.</summary>
internal sealed class RoutineReplacement(IReadOnlyCatalog catalog, Routine existing, CreateRoutine create)
{
    private CreateRoutine Old => existing.Definition;

    public static Violation? Refusal(Step step, CreateRoutine create)
    {
        if (!SaysOrReplace(step, create) || Replaced(step.Catalog, create) is not { } existing)
        {
            return null;
        }

        var changesKind = existing.Definition.IsProcedure != create.IsProcedure;
        var reason = changesKind
            ? $"it would become a {KindOf(create)}"
            : new RoutineReplacement(step.Catalog, existing, create).Difference();
        if (reason is null)
        {
            return null;
        }

        var kind = KindOf(existing.Definition);
        var arguments = string.Join(", ", existing.Signature.Select(type => type.WithoutModifiers));
        var schema = existing.Schema.IsImplied ? null : existing.Schema.Name;
        var name = Identifier.Quote(new QualifiedName(schema, existing.Name));
        var drop = $"DROP {kind.ToUpperInvariant()} {name}({arguments})";
        var remedy = DropFirst.Of(step, existing, drop, "Leave that as it is");

        var message =
            $"{Phrases.Capitalize(kind)} {existing.DisplayName}({arguments}) cannot be replaced, because {reason}.";
        return new Violation(Targets.Of(existing), message)
        {
            SqlState = changesKind ? SqlStates.WrongObjectType : SqlStates.InvalidFunctionDefinition,
            IsWarning = !step.Catalog.IsCertain(existing),
            Remedy = () => remedy,
        };
    }

    private static string KindOf(CreateRoutine routine) => routine.IsProcedure ? "procedure" : "function";

    // Without OR REPLACE, it is the taken name that PostgreSQL objects to.
    private static bool SaysOrReplace(Step step, CreateRoutine create)
    {
        var lexer = (create.QuotedDefinition ?? step.Site.Statement.Text).Lexer;
        lexer.NextSignificant();
        return lexer.IsWord(lexer.NextSignificant(), "or"u8);
    }

    private static Routine? Replaced(IReadOnlyCatalog catalog, CreateRoutine create)
    {
        var overloads = catalog.SchemaFor(create.Name).Routines.GetValueOrDefault(create.Name.Name, []);
        var signature = create.Parameters.Select(parameter => catalog.Resolve(parameter.Type)).ToList();
        return overloads.FirstOrDefault(routine =>
            !routine.IsAssumed
            && routine.Signature.Count == signature.Count
            && routine.Signature.Zip(signature).All(pair => IsSurelySame(pair.First, pair.Second))
        );
    }

    // The parameters users.id%TYPE and teams.id%TYPE differ in nothing but what looks like their schema.
    private static bool IsSurelySame(SqlType first, SqlType second) =>
        first.IsSameAs(second) && (first.OutsideSchema ?? Schema.Public) == (second.OutsideSchema ?? Schema.Public);

    /// <summary>A procedure gives a row even when it has a single OUT parameter.</summary>
    private static bool GivesRowOfOutputs(CreateRoutine routine) =>
        routine.Outputs.Count > (routine.IsProcedure ? 0 : 1);

    private static SqlType? ResultOf(CreateRoutine routine, SqlType? written, IReadOnlyList<SqlType> outputs)
    {
        if (GivesRowOfOutputs(routine))
        {
            return SqlType.Builtin("record");
        }

        if (routine.IsProcedure)
        {
            return SqlType.Builtin("void");
        }

        return (outputs is [var only] ? only : written)?.WithoutModifiers;
    }

    private static List<string> OutputNamesOf(CreateRoutine routine) =>
        [.. routine.Outputs.Select((output, position) => output.Name ?? $"column{position + 1}")];

    private string? Difference() => ChangedResult() ?? RenamedParameter() ?? RemovedDefault();

    private string? ChangedResult()
    {
        var outputs = create.Outputs.Select(output => catalog.Resolve(output.Type)).ToList();
        var oldResult = ResultOf(Old, existing.Result, existing.OutputTypes);
        var newResult = ResultOf(create, create.Returns is null ? null : catalog.Resolve(create.Returns), outputs);
        if (oldResult is null || newResult is null)
        {
            return null;
        }

        if (GivesRowOfOutputs(Old) || GivesRowOfOutputs(create))
        {
            if (ChangedOutputs(outputs) is { } change)
            {
                return change;
            }
        }

        if (Old.ReturnsSet == create.ReturnsSet && !SurelyDiffer(oldResult, newResult))
        {
            return null;
        }

        return $"its result would change from {Spell(Old, oldResult)} to {Spell(create, newResult)}";

        static string Spell(CreateRoutine routine, SqlType type) => routine.ReturnsSet ? $"SETOF {type}" : $"{type}";
    }

    private string? ChangedOutputs(List<SqlType> outputs)
    {
        if (Old.Outputs.Count != outputs.Count)
        {
            return $"the number of its result columns would change from {Old.Outputs.Count} to {outputs.Count}";
        }

        var oldNames = OutputNamesOf(Old);
        var newNames = OutputNamesOf(create);
        for (var position = 0; position < outputs.Count; position++)
        {
            var name = oldNames[position];
            if (name != newNames[position])
            {
                return $"its result column {position + 1} would change from {name} to {newNames[position]}";
            }

            var oldType = existing.OutputTypes[position].WithoutModifiers;
            var newType = outputs[position].WithoutModifiers;
            if (SurelyDiffer(oldType, newType))
            {
                return $"the type of its result column {name} would change from {oldType} to {newType}";
            }
        }

        return null;
    }

    private bool SurelyDiffer(SqlType first, SqlType second)
    {
        if (IdentityOf(first) is not { } firstIdentity || IdentityOf(second) is not { } secondIdentity)
        {
            return false;
        }

        return first.IsArray != second.IsArray || !firstIdentity.Equals(secondIdentity);
    }

    /// <summary>A built-in type's name, or the object that defines the type. Null when it is not known.</summary>
    private object? IdentityOf(SqlType type)
    {
        if (type.Definition is { } definition and not ExtensionType)
        {
            return definition.IsDropped ? null : definition;
        }

        if (type is { OutsideSchema: null, Entry: not null })
        {
            return type.Name;
        }

        // A table that is younger than the routine may have taken the name of the one whose rows it returns.
        var relation = catalog.FindRelation(new QualifiedName(type.OutsideSchema, type.Name));
        var isReturnedByOld = existing.OutputTypes.Append(existing.Result).Any(old => old?.Name == type.Name);
        return relation is null || (isReturnedByOld && !existing.Uses.Contains(relation)) ? null : relation;
    }

    private string? RenamedParameter()
    {
        foreach (var (before, after) in Old.Parameters.Zip(create.Parameters))
        {
            if (before.Name is not null && before.Name != after.Name)
            {
                var change = after.Name is null ? "lose its name" : $"be renamed to {after.Name}";
                return $"its parameter {before.Name} would {change}";
            }
        }

        return null;
    }

    private string? RemovedDefault()
    {
        for (var position = 0; position < Old.Parameters.Count; position++)
        {
            var before = Old.Parameters[position];
            if (before.Default is not null && create.Parameters[position].Default is null)
            {
                return $"its parameter {before.Name ?? $"${position + 1}"} would lose its default";
            }
        }

        return null;
    }
}
