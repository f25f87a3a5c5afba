using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Names;

/// <summary>Finds what has the name that a routine, extension, publication or the like is about to take.</summary>
internal static class TakenNames
{
    /// <summary>For the kinds of object that no operation of their own reports.</summary>
    public static CatalogObject? InTheWayOfCreation(Step step)
    {
        if (StatementNames.Of(step).FirstOrDefault(use => use.Role == NameRole.Creates) is not { } use)
        {
            return null;
        }

        var existing = use.Kind switch
        {
            NameKind.Function => SameRoutine(step),
            NameKind.Extension or NameKind.Publication or NameKind.Collation or NameKind.Rule => StatementNames
                .Lookup(step)
                .Find(use),
            _ => null,
        };
        return existing switch
        {
            Trigger { IsRule: false } => null,
            LooseObject loose when loose.WrittenSchema != use.Name.Schema => null,
            _ => StatementNames.FitsDynamicName(step, use.Kind, use.Name.Name) ? null : existing,
        };
    }

    /// <summary>The policy, trigger, rule or publication that is renamed, and the one in its way.</summary>
    public static (CatalogObject Renamed, CatalogObject Holder)? InTheWayOfRename(Step step)
    {
        if (StatementNames.Of(step) is not [{ NewName: { } newName } use])
        {
            return null;
        }

        if (!use.IsAttachment && use.Kind != NameKind.Publication)
        {
            return null;
        }

        var lookup = StatementNames.Lookup(step);
        var renamed = lookup.Find(use);
        var holder = lookup.Find(use with { Name = use.Name with { Name = newName } });
        if (renamed is null || holder is null || renamed == holder || NameLookup.KindOf(holder) != use.Kind)
        {
            return null;
        }

        return (renamed, holder);
    }

    /// <summary>The routine of a schema that surely has this name and these argument types.</summary>
    public static Routine? RoutineIn(Schema schema, string name, IReadOnlyList<SqlType> signature)
    {
        if (!signature.All(Signatures.IsKnown))
        {
            return null;
        }

        return schema
            .Routines.GetValueOrDefault(name, [])
            .FirstOrDefault(routine =>
                routine.Signature.Count == signature.Count
                && routine.Signature.Zip(signature).All(pair => pair.First.IsSameAs(pair.Second))
            );
    }

    /// <summary>What stands in the way of a relation: another one, or a type, since it may bring a row type.</summary>
    public static CatalogObject? HolderForRelation(Schema schema, string name) =>
        schema.Relations.GetValueOrDefault(name) ?? (CatalogObject?)schema.Types.GetValueOrDefault(name);

    /// <summary>What stands in the way of a type: another one, or the row type of a table or view.</summary>
    public static CatalogObject? HolderForType(Schema schema, string name)
    {
        var relation = schema.Relations.GetValueOrDefault(name);
        return schema.Types.GetValueOrDefault(name) ?? (CatalogObject?)(relation is Table or View ? relation : null);
    }

    private static Routine? SameRoutine(Step step)
    {
        if (StatementNames.OperationsOf(step).OfType<CreateRoutine>().FirstOrDefault() is not { } create)
        {
            return null;
        }

        // A temporary function goes with its session.
        var catalog = step.Catalog;
        var schema = catalog.SchemaFor(create.Name);
        if (schema.Name == Schema.Temporary || (create.Name.Schema is null && catalog.OutsidePath.MayRedirectCreation))
        {
            return null;
        }

        var signature = create.Parameters.Select(parameter => catalog.Resolve(parameter.Type));
        return RoutineIn(schema, create.Name.Name, [.. signature]);
    }
}
