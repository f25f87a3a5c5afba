using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes and changes the objects that hold no rows: schemas, extensions, sequences, types and routines.</summary>
internal static class DefinitionChanges
{
    public static void Apply(WritableStep step)
    {
        var catalog = step.Catalog;
        switch (step.Operation)
        {
            case CreateSchema create when catalog.FindSchema(create.Name) is null:
                // IF NOT EXISTS is how dumps of a platform's database name the platform's own schemas.
                catalog.AddSchema(
                    catalog.Stamp(
                        new Schema(create.Name)
                        {
                            HasOutsideRelations =
                                create.IfNotExists && create.Name is "auth" or "storage" or "extensions" or "realtime",
                        }
                    )
                );
                break;
            case CreateExtension create:
                AddExtension(step, create);
                break;
            case CreateSequence create:
                ObjectChanges.MakeRoom(step, catalog.EnsureSchemaFor(create.Name), create.Name.Name);
                catalog.Add(new Sequence(catalog.EnsureSchemaFor(create.Name), create.Name.Name));
                break;
            case SetSequenceOwner own when catalog.FindRelation(own.Sequence) is Sequence sequence:
                sequence.Release(static _ => true);
                sequence.DependOn(
                    own.Table is { } table && catalog.FindTable(table)?.FindColumn(own.Column) is { } owner
                        ? [owner]
                        : [],
                    automatically: true
                );
                break;
            case CreateCast:
                catalog.HasCustomCasts = true;
                break;
            case CreateType create:
                AddType(step, create);
                break;
            case AddEnumLabel add when catalog.FindType(add.Type) is EnumType type && !type.Labels.Contains(add.Label):
                AddLabel(step, type, add);
                break;
            case RenameEnumLabel rename
                when catalog.FindType(rename.Type) is EnumType type && type.Labels.Contains(rename.Label):
                type.Columns.ToList().ForEach(column => Relabel(step, column, rename));
                type.RenameLabel(rename.Label, rename.NewLabel);
                break;
            case SetDomainNotNull set:
                (catalog.FindType(set.Domain) as Domain)?.NotNull = set.NotNull;
                break;
            case SetDomainDefault set:
                (catalog.FindType(set.Domain) as Domain)?.Default = set.Default is null
                    ? null
                    : new BoundExpr(set.Default, []);
                break;
            case AddDomainCheck add:
                (catalog.FindType(add.Domain) as Domain)?.AddCheck(add.Constraint);
                break;
            case DropDomainCheck drop when catalog.FindType(drop.Domain) is Domain domain:
                DropCheck(step.Rows, domain, drop.Name);
                break;
            case CreateRoutine create:
                AddRoutine(step, create);
                break;
            case SetVolatility set when catalog.Find(set.Routine) is Routine routine:
                routine.Definition = routine.Definition with { IsVolatile = set.IsVolatile };
                break;
        }
    }

    private static void AddExtension(WritableStep step, CreateExtension create)
    {
        var types = Builtins.ExtensionTypes(create.Name);
        step.Database.Admit(types is null ? Doubt.Additions : Doubt.None);
        var schema = step.Catalog.EnsureSchemaFor(new QualifiedName(create.Schema, ""));
        foreach (var name in types?.Where(name => !schema.Types.ContainsKey(name)) ?? [])
        {
            new UserType(schema, name) { IsAssumed = true }.Link();
        }
    }

    private static void AddType(WritableStep step, CreateType create)
    {
        var (schema, name) = (step.Catalog.EnsureSchemaFor(create.Name), create.Name.Name);
        var type = create switch
        {
            CreateEnum values => new EnumType(schema, name, values.Labels),
            CreateDomain { Definition: { Type: { } baseType } definition } => new Domain(
                schema,
                name,
                step.Catalog.Resolve(baseType)
            )
            {
                NotNull = definition.IsRequired,
                Default = definition.Default is null
                    ? step.Catalog.Resolve(baseType).Default
                    : new BoundExpr(definition.Default, []),
            },
            _ => new UserType(schema, name) { Attributes = (create as CreateOtherType)?.Attributes ?? [] },
        };
        if ((type, create) is (Domain domain, CreateDomain { Checks: var checks }))
        {
            checks.ToList().ForEach(domain.AddCheck);
        }

        step.Catalog.Add(type);
    }

    // Until the deploy ends or the rows change, they still pass it.
    private static void DropCheck(RowFacts rows, Domain domain, string name)
    {
        var check = domain.Checks.GetValueOrDefault(name);
        domain.RemoveCheck(name);
        if (check is not null)
        {
            foreach (var column in domain.ScalarColumns)
            {
                rows.Note(column.Table, group => group.Assuming(DomainChecks.Accept(rows, [check], column, group)));
            }
        }
    }

    private static void AddLabel(WritableStep step, EnumType type, AddEnumLabel add)
    {
        // The rows cannot hold the new label yet, so their values are settled first.
        foreach (var column in type.Columns)
        {
            step.Rows.Change(column.Table, group => group.With(column, group[column]));
        }

        type.AddLabel(add.Label, add.Neighbor, add.IsAfter);
        step.Database.Deploy.AddedLabels.Add((type, add.Label));
        if (!add.IfNotExists || step.Catalog.IsCertain(type))
        {
            step.Database.Transaction.NewLabels.Add((type, add.Label));
        }
    }

    private static void Relabel(WritableStep step, Column column, RenameEnumLabel rename)
    {
        step.Rows.Change(column.Table, group =>
            group.With(
                column,
                Terms.If(
                    Terms.Compare(group[column], Constant.Of(rename.Label), 0) ?? Constant.False,
                    Constant.Of(rename.NewLabel),
                    group[column]
                )
            )
        );
        if (column.Default is { Value.Tree.WithoutCasts: Literal label } own && label.Value == rename.Label)
        {
            own.Value = BoundExpr.Text(rename.NewLabel);
        }
    }

    private static void AddRoutine(WritableStep step, CreateRoutine create)
    {
        var catalog = step.Catalog;
        var schema = catalog.EnsureSchemaFor(create.Name);
        TypeName[] types = [.. create.Parameters.Select(parameter => parameter.Type)];
        var routine = schema
            .Routines.GetValueOrDefault(create.Name.Name)
            ?.FirstOrDefault(other => catalog.HasSignature(other, types))
            ?? catalog.Add(new Routine(schema, create, Array.ConvertAll(types, catalog.Resolve)));
        routine.Definition = create;
        routine.Release(static _ => true);
        var reads = new HashSet<CatalogObject>();
        foreach (var query in create.BoundQueries)
        {
            new QueryEvaluator(step.Rows, reads).Describe(query, null);
        }

        // A table's name is also the type of its rows.
        foreach (
            var type in types.Append(create.Returns).OfType<TypeName>().Where(type => !Builtins.IsType(type.Name.Name))
        )
        {
            if ((catalog.FindType(type.Name) ?? (CatalogObject?)catalog.FindRelation(type.Name)) is { } used)
            {
                reads.Add(used);
            }
        }

        routine.DependOn(reads.Where(read => read != routine));
    }
}
