using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes and changes the objects that hold no rows, such as schemas, sequences and routines.</summary>
internal static class DefinitionChanges
{
    public static void Apply(WritableStep step)
    {
        var catalog = step.Catalog;
        switch (step.Operation)
        {
            case CreateSchema create:
                AddSchema(catalog, create);
                break;
            case CreateExtension create:
                ExtensionChanges.Create(step, create);
                break;
            case CreateSequence create:
                AddSequence(step, create.Name);
                break;
            case SetSequenceOwner set:
                SetSequenceOwner(catalog, set);
                break;
            case CreateCast:
                catalog.HasCustomCasts = true;
                break;
            case DefineUnlisted define:
                catalog.UnlistedNames.Add(define.Name.Name);
                break;
            case CreateRoutine create:
                AddOrReplaceRoutine(step, create);
                break;
            case SetVolatility set when catalog.Find(set.Routine) is Routine routine:
                routine.Definition = routine.Definition with { Volatility = set.Volatility };
                break;
            default:
                UserTypeChanges.Apply(step);
                break;
        }
    }

    private static void AddSchema(Catalog catalog, CreateSchema create)
    {
        if (catalog.FindSchema(create.Name) is not null)
        {
            return;
        }

        // A dump of a hosted platform's database names the platform's own schemas with IF NOT EXISTS.
        var hasPlatformName = create.Name is "auth" or "storage" or "extensions" or "realtime";
        var schema = new Schema(create.Name) { HasOutsideRelations = create.IfNotExists && hasPlatformName };
        catalog.AddSchema(catalog.Stamp(schema));
    }

    private static void AddSequence(WritableStep step, QualifiedName name)
    {
        var schema = step.Catalog.EnsureSchemaFor(name);
        ObjectChanges.MakeRoom(step, schema, name.Name);
        step.Catalog.Add(new Sequence(schema, name.Name));
    }

    private static void SetSequenceOwner(Catalog catalog, SetSequenceOwner set)
    {
        if (catalog.FindRelation(set.Sequence) is not Sequence sequence)
        {
            return;
        }

        sequence.Release(static _ => true);
        if (set.Table is { } table && catalog.FindTable(table)?.FindColumn(set.Column) is { } owner)
        {
            sequence.DependOn(owner, automatically: true);
        }
    }

    private static void AddOrReplaceRoutine(WritableStep step, CreateRoutine create)
    {
        var catalog = step.Catalog;
        var schema = catalog.EnsureSchemaFor(create.Name);
        TypeName[] parameterTypes = [.. create.Parameters.Select(parameter => parameter.Type)];
        var overloads = schema.Routines.GetValueOrDefault(create.Name.Name, []);
        var routine = overloads.FirstOrDefault(overload => catalog.HasSignature(overload, parameterTypes));
        routine ??= catalog.Add(new Routine(schema, create, [.. parameterTypes.Select(catalog.Resolve)]));

        // Whatever may have happened to it unseen, its definition is known again.
        if (!catalog.IsConditional)
        {
            routine.IsDoubtful = false;
            routine.CreatedAt = routine.CreatedAt with { Epoch = catalog.Now.Epoch };
        }

        routine.Definition = create;
        routine.Result = create.Returns is { } returns ? catalog.Resolve(returns) : null;
        routine.OutputTypes = [.. create.Outputs.Select(output => catalog.Resolve(output.Type))];
        routine.Release(static _ => true);
        routine.DependOn(ObjectsNeededBy(step, create, parameterTypes).Where(needed => needed != routine));
    }

    private static HashSet<CatalogObject> ObjectsNeededBy(
        WritableStep step,
        CreateRoutine create,
        TypeName[] parameterTypes
    )
    {
        var needed = new HashSet<CatalogObject>();
        foreach (var query in create.BoundQueries)
        {
            new QueryEvaluator(step.Rows, needed).Describe(query, outer: null);
        }

        var outputTypes = create.Outputs.Select(output => output.Type);
        foreach (var type in parameterTypes.Concat(outputTypes).Append(create.Returns).OfType<TypeName>())
        {
            if (DefinitionOf(step.Catalog, type) is { } definition)
            {
                needed.Add(definition);
            }
        }

        return needed;
    }

    private static CatalogObject? DefinitionOf(Catalog catalog, TypeName type)
    {
        if (type.Name.Schema is null or "pg_catalog" && Builtins.IsType(type.Name.Name))
        {
            return null;
        }

        // A table's name is also the type of its rows.
        CatalogObject? userType = catalog.FindType(type.Name);
        return userType ?? catalog.FindRelation(type.Name);
    }
}
