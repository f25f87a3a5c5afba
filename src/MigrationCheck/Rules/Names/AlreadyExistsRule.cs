using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>Reports a statement that creates something under a name that is taken.</summary>
internal sealed class AlreadyExistsRule : IRule
{
    private const string Help =
        "If an earlier migration already does this, remove the statement; otherwise choose another name.";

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
                or CreateTrigger
        || StatementNames.AreIn(operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded)
        {
            return;
        }

        var violation = TakenName(step) ?? TakenLabel(step) ?? RepeatedColumn(step) ?? Publications.TakenMember(step);
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? TakenName(Step step)
    {
        if (ObjectInTheWay(step) is not { } existing || !IsStillThere(step, existing))
        {
            return null;
        }

        return ClashWith(step, existing).WarningUnless(step.Catalog.IsCertain(existing));
    }

    private static Violation ClashWith(Step step, CatalogObject existing)
    {
        if (existing is Routine routine)
        {
            var message = $"Function {Signatures.Describe(routine)} already exists.";
            return Clash(Targets.Of(routine), message, SqlStates.DuplicateFunction) with
            {
                Remedy = () => new Remedy("Write CREATE OR REPLACE, or choose another name."),
            };
        }

        var addsPrimaryKey = step.Operation is AddConstraint { Kind: ConstraintKind.PrimaryKey };
        if (addsPrimaryKey && existing is Constraint { Kind: ConstraintKind.PrimaryKey } key)
        {
            return Clash(
                Targets.Of(key),
                $"Table {key.Table.DisplayName} already has a primary key, {key.Name}.",
                SqlStates.InvalidTableDefinition
            );
        }

        return Clash(
            Targets.Of(existing),
            $"{Phrases.Capitalize(existing.Description)} already exists.",
            ClashState(step.Operation, existing)
        );
    }

    private static Violation? TakenLabel(Step step)
    {
        if (step.Operation is not AddEnumLabel add || step.Catalog.FindType(add.Type) is not EnumType type)
        {
            return null;
        }

        if (!type.Labels.Contains(add.Label) || !step.SeemsThere(type))
        {
            return null;
        }

        return Clash(
                Targets.Of(type),
                $"Type {type.DisplayName} already has the value '{add.Label}'.",
                SqlStates.DuplicateObject
            )
            .WarningUnless(step.Catalog.IsCertain(type));
    }

    private static Violation? RepeatedColumn(Step step)
    {
        if (step.Operation is not CreateTable create)
        {
            return null;
        }

        var names = new HashSet<string>(create.Elements.Count);
        foreach (var column in create.Elements.OfType<ColumnDefinition>())
        {
            var isFirstOfItsName = names.Add(column.Name);
            if (!isFirstOfItsName)
            {
                var target = Targets.Of(step.Catalog, create.Name) with { Column = column.Name };
                return Clash(
                    target,
                    $"Table {create.Name} declares column {column.Name} twice.",
                    SqlStates.DuplicateColumn
                );
            }
        }

        return null;
    }

    private static Violation Clash(Target target, string message, string sqlState) =>
        new(target, message) { SqlState = sqlState, Remedy = () => new Remedy(Help) };

    private static string ClashState(Operation operation, CatalogObject existing) =>
        operation is CreateType or AddConstraint { Index: null }
            ? SqlStates.DuplicateObject
            : MissingNames.ClashState(existing);

    private static bool IsStillThere(Step step, CatalogObject item)
    {
        // Each migration may run in a session of its own, where an earlier temporary table is gone.
        var isTemporary = item is Relation { Schema.Name: Schema.Temporary };
        var mayBeGone = isTemporary && item.CreatedAt.Migration != step.Catalog.Now.Migration;
        return step.SeemsThere(item) && !mayBeGone;
    }

    // Every table has a row type of the same name, so tables and types stand in each other's way.
    private static CatalogObject? ObjectInTheWay(Step step) =>
        step.Operation switch
        {
            CreateTable create => InTheWayOfRelation(step, create.Name),
            CreateView create => InTheWayOfView(step, create),
            CreateSequence create => InTheWayOfRelation(step, create.Name),
            CreateType create => InTheWayOfType(step, create.Name),
            StatementStarts => TakenNames.InTheWayOfCreation(step),
            CreateSchema create when create.Name != Schema.Public => step.Catalog.FindSchema(create.Name),
            _ => step.Table is { } table ? InTheWayOnTable(step.Operation, table) : null,
        };

    private static CatalogObject? InTheWayOfView(Step step, CreateView create)
    {
        var existing = InTheWayOfRelation(step, create.Name);
        return existing is View && create.OrReplace ? null : existing;
    }

    private static CatalogObject? InTheWayOnTable(Operation operation, Table table) =>
        operation switch
        {
            CreateIndex { Name: { } name } => table.Schema.Relations.GetValueOrDefault(name),
            AddColumn add => table.FindColumn(add.Definition.Name),
            AddConstraint add when table.Parents is [] => InTheWayOfConstraint(add, table),
            SetPolicy { IsNew: true } create => PolicyNamed(table, create.Name),
            CreateTrigger { OrReplace: false } create => TriggerNamed(table, create.Name),
            _ => null,
        };

    private static CatalogObject? InTheWayOfConstraint(AddConstraint add, Table table)
    {
        if (add.Kind == ConstraintKind.PrimaryKey && table.PrimaryKey is { } primaryKey)
        {
            return primaryKey;
        }

        if (add.Name is not { } name || add.Kind == ConstraintKind.NotNull)
        {
            return null;
        }

        if (table.FindConstraint(name) is { Kind: not ConstraintKind.NotNull } constraint)
        {
            return constraint;
        }

        // A key's index gets the key's name, which must be free in the whole schema.
        var namesIndex = add.Index is not null && add.UsingIndex != name;
        return namesIndex ? table.Schema.Relations.GetValueOrDefault(name) : null;
    }

    private static Attachment? PolicyNamed(Table table, string name) =>
        table.Attachments.FirstOrDefault(other => other is Policy && other.Name == name);

    private static Attachment? TriggerNamed(Table table, string name) =>
        table.Attachments.FirstOrDefault(other => other is Trigger { IsRule: false } && other.Name == name);

    private static CatalogObject? InTheWayOfRelation(Step step, QualifiedName name) =>
        CreationSchema(step, name) is { } schema ? TakenNames.HolderForRelation(schema, name.Name) : null;

    private static CatalogObject? InTheWayOfType(Step step, QualifiedName name) =>
        CreationSchema(step, name) is { } schema ? TakenNames.HolderForType(schema, name.Name) : null;

    /// <summary>The schema in which something of this name is created; null when that is not known.</summary>
    private static Schema? CreationSchema(Step step, QualifiedName name) =>
        name.Schema is null && step.Catalog.OutsidePath.MayRedirectCreation ? null : step.Catalog.SchemaFor(name);
}
