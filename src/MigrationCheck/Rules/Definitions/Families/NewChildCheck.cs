using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks CREATE TABLE with PARTITION OF or INHERITS.</summary>
internal sealed class NewChildCheck : FamilyCheck
{
    private const int FirstVersionWithStrictGeneration = 16;

    public override bool LooksAt(Operation operation) => operation is CreateTable { Parents.Count: > 0 };

    protected override IEnumerable<Objection> Objections(Step step)
    {
        var create = (CreateTable)step.Operation;
        var parents = create.Parents.Select(step.Catalog.FindTable).OfType<Table>().ToList();
        if (parents.Count < create.Parents.Count)
        {
            return [];
        }

        var ofLink = create.Bound is { } bound
            ? OfPartition(step, create, parents[0], bound)
            : OfHeir(step, create, parents);
        return ofLink.Concat(OfDeclaredColumns(step, create, parents));
    }

    private static bool IsTemporary(Step step, CreateTable create) =>
        step.Catalog.SchemaFor(create.Name).Name == Schema.Temporary;

    private static IEnumerable<Objection> OfPartition(Step step, CreateTable create, Table parent, PartitionBound bound)
    {
        if (parent.PartitionKey is not { } key)
        {
            return [Parentage.NotPartitioned(parent, SqlStates.InvalidObjectDefinition)];
        }

        var newBound = new NewBound(step, parent, key, create.Name, bound);
        return Parentage
            .OfLifetime(parent, IsTemporary(step, create))
            .Concat(newBound.OfForm())
            .Concat(newBound.OfSiblings())
            .Concat(UniqueKeys.OfNewPartition(parent, create));
    }

    private static IEnumerable<Objection> OfHeir(Step step, CreateTable create, List<Table> parents)
    {
        var repeated = parents.Where((parent, position) => parents.IndexOf(parent) < position);
        var namesakes = parents.SelectMany(parent => parent.Columns).GroupBy(column => column.Name);
        return repeated
            .Select(Parentage.Repeated)
            .Concat(parents.SelectMany(parent => Parentage.OfPlainParent(parent, IsTemporary(step, create))))
            .Concat(namesakes.SelectMany(columns => OfMerge(create, [.. columns])));
    }

    /// <param name="columns">The columns of one name that the parents have.</param>
    private static IEnumerable<Objection> OfMerge(CreateTable create, List<Column> columns)
    {
        var first = columns[0];
        var isOverridden = create.Elements.Any(element =>
            element is LikeClause || (element is ColumnDefinition own && own.Name == first.Name)
        );
        foreach (var other in columns.Skip(1))
        {
            var subject = $"table {create.Name} cannot inherit both {first.DisplayName} and {other.DisplayName}";
            if (ChildShape.SurelyDiffer(ChildShape.DeclaredType(first), ChildShape.DeclaredType(other)))
            {
                yield return Objection
                    .Mismatch($"{subject}, whose types differ", "Give both columns the same type first.")
                    .Given(first, other);
            }

            if (!isOverridden && HaveDifferentDefaults(first, other))
            {
                const string Help = "Declare the column in the new table, with the default that it should have.";
                var message = $"{subject}, whose defaults differ";
                yield return new Objection(SqlStates.InvalidColumnDefinition, message, Help).Given(first, other);
            }
        }
    }

    // Other constants may be two spellings of one value, as 't' and 'true' are.
    private static bool HaveDifferentDefaults(Column first, Column other) =>
        first is { Type: { IsText: true } or { IsInteger: true }, Default.Value.Tree: Literal left }
        && other.Default?.Value.Tree is Literal right
        && left.Kind == right.Kind
        && left.Value != right.Value;

    private static IEnumerable<Objection> OfDeclaredColumns(Step step, CreateTable create, List<Table> parents)
    {
        foreach (var definition in create.Elements.OfType<ColumnDefinition>())
        {
            var original = parents
                .Select(parent => parent.FindColumn(definition.Name))
                .OfType<Column>()
                .FirstOrDefault();
            if (original is not null && OfOverride(step, create, definition, original) is { } objection)
            {
                yield return objection.Given(original);
            }
            else if (original is null && create.IsPartition && step.IsMissing(parents[0], definition.Name))
            {
                yield return new Objection(
                    SqlStates.UndefinedColumn,
                    $"partition {create.Name} gives options to {definition.Name}, which is no column of its parent",
                    "A partition has exactly its parent's columns, so correct the name."
                ).Given(parents[0]);
            }
        }
    }

    private static Objection? OfOverride(Step step, CreateTable create, ColumnDefinition definition, Column original)
    {
        var subject = $"column {create.Name}.{definition.Name}";
        var type = definition.Type is null ? null : step.Catalog.Resolve(definition.Type);
        if (ChildShape.SurelyDiffer(type, ChildShape.DeclaredType(original)))
        {
            return Objection.Mismatch(
                $"{subject} has the type {type}, but inherits {original.Type} from {original.Table.DisplayName}",
                "Leave the column out, or give it the parent's type."
            );
        }

        if (create.IsPartition && definition.IsIdentity)
        {
            return Objection.Unsupported(
                $"{subject} of a partition cannot be an identity column",
                "Declare that in the parent."
            );
        }

        var changesGeneration = original.Generated is null
            ? definition.Generated is not null
            : definition.Default is not null || definition.IsIdentity;
        if (changesGeneration && step.Database.PostgresVersion >= FirstVersionWithStrictGeneration)
        {
            return new Objection(
                SqlStates.InvalidColumnDefinition,
                $"{subject} must be a generated column exactly if {original.DisplayName} is one",
                "Leave the column as the parent declares it."
            );
        }

        return null;
    }
}
