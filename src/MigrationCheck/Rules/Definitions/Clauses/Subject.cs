using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>The relation that a statement defines or alters, with the columns that the statement gives it.</summary>
internal sealed class Subject(Step step, StatementClauses clauses)
{
    public IReadOnlyCatalog Catalog => step.Catalog;

    public int Version => step.Database.PostgresVersion;

    /// <summary>A merged migration has run, so it shows that an extension which it needs was there.</summary>
    public bool HasRun => step.Site.Migration.State == ChangeState.Merged;

    /// <inheritdoc cref="StatementClauses.Name"/>
    public string? Name => clauses.Name;

    /// <summary>Null when the statement makes the relation, or the catalog does not list it.</summary>
    public Relation? Existing { get; } =
        clauses is { CreatesRelation: false, Relation: { } name } ? step.Catalog.FindRelation(name) : null;

    public Table? Table => Existing as Table;

    /// <summary>False for a domain or a routine.</summary>
    public bool HasColumns => clauses.Relation is not null;

    /// <summary>IF EXISTS or IF NOT EXISTS may skip the statement, or it fails first on a missing relation.</summary>
    public bool MayBeSkipped
    {
        get
        {
            if (clauses.SkippedIfTaken is { } newName && Catalog.FindRelation(newName) is not null)
            {
                return true;
            }

            if (clauses.IsSkippedIfMissing)
            {
                return Existing is not { IsDoubtful: false, IsAssumed: false };
            }

            return clauses is { CreatesRelation: false, Relation: { } name }
                && Existing is null
                && step.IsMissing(name);
        }
    }

    private Dictionary<string, DeclaredColumn> Declared =>
        field ??= clauses
            .Columns.Where(column => !column.IfNotExists || IsSurelyNew(column.Name))
            .DistinctBy(column => column.Name)
            .ToDictionary(column => column.Name);

    private List<TypedColumn> Columns => field ??= ListColumns();

    public bool MaySkip(Clause clause) =>
        clause is { IsSkippedWithColumn: true, Column: { } column } && !IsSurelyNew(column);

    public Target TargetOf(Clause clause)
    {
        var relation = clause is RelationCommand command ? command.Relation : clauses.Relation;
        if (relation is not { } name)
        {
            var other = (clause as TypeCommand)?.Type ?? (clause as RoutineCommand)?.Routine.Name;
            return Target.None with { Name = other?.Name ?? Name };
        }

        var target = Catalog.FindRelation(name) is { } listed ? Targets.Of(listed) : Targets.Of(Catalog, name);
        if (clause is RelationCommand)
        {
            return target;
        }

        return target with
        {
            Column = clause.Column is "" ? null : clause.Column,
            Name = Name ?? target.Name,
        };
    }

    /// <summary>A new check of expressions that read the relation's columns.</summary>
    public TypeCheck NewTypeCheck() => new TypeCheck(Catalog).Over(clauses.Relation?.Name ?? "", Columns, isOpen: true);

    /// <summary>Whether a name in an expression stands for the relation's whole row.</summary>
    public bool IsWholeRow(Expr part) =>
        part is Star { Qualifier: not null } star && star.Qualifier == clauses.Relation?.Name;

    public bool IsGenerated(string column) =>
        Declared.TryGetValue(column, out var declared)
            ? declared.IsGenerated
            : Table?.FindColumn(column) is { Generated: not null } && !ChangesGeneration(column);

    public bool IsVirtual(string column) =>
        Declared.TryGetValue(column, out var declared)
            ? declared.IsVirtual
            : Table?.FindColumn(column) is { Generated: not null, IsVirtual: true };

    /// <summary>The listed columns that an expression reads.</summary>
    public IEnumerable<Column> ColumnsReadBy(Expr expression) =>
        expression.Flatten().OfType<ColumnRef>().Select(read => Table?.FindColumn(read.Name)).OfType<Column>();

    // An earlier pass of the same ALTER TABLE may make it a plain column.
    private bool ChangesGeneration(string column) =>
        step.Operation is StatementStarts start
        && start.Statement.Operations.OfType<SetGenerated>().Any(set => set.Expression is null && set.Column == column);

    private bool IsSurelyNew(string column) => Table is not null && step.IsMissing(Table, column);

    private List<TypedColumn> ListColumns()
    {
        var listed = Existing switch
        {
            Table table => table.Columns.Select(column => new TypedColumn(column.Name, column.Type)),
            View { TypedColumns: { } columns } => columns,
            _ => [],
        };
        var kept = listed.Where(column => column.Name is not null && !Declared.ContainsKey(column.Name));
        var declared = Declared.Values.Select(column => new TypedColumn(
            column.Name,
            column.Type is null ? null : Catalog.Resolve(column.Type)
        ));
        return [.. kept, .. declared];
    }
}
