using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

internal sealed class AlreadyExistsRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.AlreadyExists;

    public bool LooksAt(Operation operation) =>
        operation
            is CreateTable
                or CreateView
                or CreateSequence
                or CreateType
                or CreateSchema
                or CreateIndex
                or AddColumn
                or AddConstraint
                or AddEnumLabel
                or SetPolicy
                or CreateTrigger;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded)
        {
            return;
        }

        if (Taken(step) is { } existing && IsSurelyThere(step, existing))
        {
            var what =
                step.Operation is AddConstraint { Kind: ConstraintKind.PrimaryKey }
                && existing is Constraint { Kind: ConstraintKind.PrimaryKey } key
                    ? $"Table {key.Table.DisplayName} already has a primary key, {key.Name}."
                    : $"{Phrases.Capitalize(existing.Description)} already exists.";
            outcomes.Report(Report(Targets.Of(existing), what));
        }
        else if (
            step.Operation is AddEnumLabel add
            && step.Catalog.FindType(add.Type) is EnumType type
            && type.Labels.Contains(add.Label)
            && step.Catalog.IsCertain(type)
        )
        {
            outcomes.Report(Report(Targets.Of(type), $"Type {type.DisplayName} already has the value '{add.Label}'."));
        }
        else if (step.Operation is CreateTable create && RepeatedColumn(create) is { } column)
        {
            outcomes.Report(
                Report(
                    Targets.Of(step.Catalog, create.Name) with
                    {
                        Column = column,
                    },
                    $"Table {create.Name} declares column {column} twice."
                )
            );
        }
    }

    private static Violation Report(Target target, string message) =>
        new(target, message)
        {
            Remedy = () =>
                new Remedy(
                    "If an earlier migration already does this, remove the statement; otherwise choose another name."
                ),
        };

    // The next migration may run in another session, where a temporary table is gone.
    private static bool IsSurelyThere(Step step, CatalogObject item) =>
        step.Catalog.IsCertain(item)
        && !(item is Relation { Schema.Name: Schema.Temporary } && item.Born.Migration != step.Catalog.Now.Migration);

    private static CatalogObject? Taken(Step step)
    {
        Schema? Home(QualifiedName name) =>
            name.Schema is null && step.Catalog.OutsidePath.MayRedirectCreation ? null : step.Catalog.SchemaFor(name);
        CatalogObject? Relation(QualifiedName name) => Home(name)?.Relations.GetValueOrDefault(name.Name);
        CatalogObject? Type(QualifiedName name) => Home(name)?.Types.GetValueOrDefault(name.Name);
        return (step.Operation, step.Table) switch
        {
            (CreateTable create, _) => Relation(create.Name) ?? Type(create.Name),
            (CreateView create, _) => Relation(create.Name) is var taken && taken is View && create.OrReplace
                ? null
                : taken,
            (CreateSequence create, _) => Relation(create.Name),
            (CreateType create, _) => Type(create.Name) ?? Relation(create.Name) as Table,
            (CreateSchema create, _) when create.Name != Schema.Public => step.Catalog.FindSchema(create.Name),
            (CreateIndex { Name: { } name }, { } table) => table.Schema.Relations.GetValueOrDefault(name),
            (AddColumn add, { } table) => table.FindColumn(add.Definition.Name),
            (AddConstraint add, { Parents: [] } table) => TakenByConstraint(add, table),
            (SetPolicy { IsNew: true } create, { } table) => table.Attachments.FirstOrDefault(other =>
                other is Policy && other.Name == create.Name
            ),
            (CreateTrigger { OrReplace: false } create, { } table) => table.Attachments.FirstOrDefault(other =>
                other is Trigger { IsRule: false } && other.Name == create.Name
            ),
            _ => null,
        };
    }

    private static CatalogObject? TakenByConstraint(AddConstraint add, Table table) =>
        add.Kind == ConstraintKind.PrimaryKey && table.PrimaryKey is { } key ? key
        : add.Name is not { } name || add.Kind == ConstraintKind.NotNull ? null
        : table.FindConstraint(name) is { Kind: not ConstraintKind.NotNull } constraint ? constraint
        : add.Index is not null && add.UsingIndex != name ? table.Schema.Relations.GetValueOrDefault(name)
        : null;

    private static string? RepeatedColumn(CreateTable create)
    {
        var seen = new HashSet<string>(create.Elements.Count);
        return create.Elements.OfType<ColumnDefinition>().FirstOrDefault(column => !seen.Add(column.Name))?.Name;
    }
}
