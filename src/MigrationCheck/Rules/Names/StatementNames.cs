using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Names;

/// <summary>Picks the names of a statement that PostgreSQL surely looks up.</summary>
internal static class StatementNames
{
    public static bool AreIn(Operation operation) => operation is StatementStarts { Statement.Names: not null };

    /// <summary>None if the statement may be skipped, or fails first because its table is missing.</summary>
    public static IReadOnlyList<NameUse> Of(Step step)
    {
        if (step.Operation is not StatementStarts { Statement: { Names: { } names } statement })
        {
            return [];
        }

        var mayBeSkipped = step.Frame.IsGuarded || statement.Operations.Any(operation => EndsEarly(step, operation));
        if (mayBeSkipped || step.Site.Script.HasUnresolvedPlaceholders)
        {
            return [];
        }

        return step.Site.Script.IsGenerated
            ? [.. names.Uses.Where(use => use.Name.Name != MigrationScript.UnknownType)]
            : names.Uses;
    }

    public static IReadOnlyList<Operation> OperationsOf(Step step) =>
        step.Operation is StatementStarts start ? start.Statement.Operations : [];

    public static NameLookup Lookup(Step step) => new(step.Catalog, step.Database.Names);

    /// <summary>Whether dynamic SQL may have made or changed something of this very name, or of one like it.</summary>
    public static bool FitsDynamicName(Step step, NameKind kind, string name) =>
        step.Database.Names.Unseen.Any(unseen =>
            unseen.Kind == kind && unseen.Prefix != "" && name.StartsWith(unseen.Prefix, StringComparison.Ordinal)
        );

    /// <summary>Whether dynamic SQL has made or changed objects of this kind under unknown names.</summary>
    public static bool HasDynamicObjects(Step step, NameKind kind) => step.Database.Names.Unseen.Contains((kind, ""));

    private static bool EndsEarly(Step step, Operation operation)
    {
        var catalog = step.Catalog;
        return operation switch
        {
            CreateTable { IfNotExists: true } create => MayExist(catalog, create.Name),
            CreateView { IfNotExists: true } create => MayExist(catalog, create.Name),
            AddColumn { IfNotExists: true } add => MayHaveColumn(catalog, add),
            AddConstraint { DeclaredIn: CreateTable } => false,
            CreateIndex { IfNotExists: true, Name: { } name } when catalog.Namesakes(name).Any() => true,
            TableOperation { Table: var table } when catalog.FindRelation(table.Name) is null => table.IfExists
                || step.IsMissing(table.Name),
            _ => false,
        };
    }

    private static bool MayExist(IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog.FindRelation(name) is not null;

    private static bool MayHaveColumn(IReadOnlyCatalog catalog, AddColumn add) =>
        catalog.FindTable(add.Table.Name) is not { IsAssumed: false } table
        || table.FindColumn(add.Definition.Name) is not null;
}
