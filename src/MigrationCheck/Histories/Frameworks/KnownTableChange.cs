using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>Carries out an operation on a <see cref="KnownTable"/>.</summary>
/// <param name="isCertain">False when the operation may not run, which leaves what it touches in doubt.</param>
internal sealed class KnownTableChange(KnownTable table, bool isCertain)
{
    /// <summary>Other tables whose keys may have the name that a new key of this one would get.</summary>
    public IEnumerable<KnownTable> RenamedTables { get; init; } = [];

    public void Apply(TableOperation operation)
    {
        switch (operation)
        {
            case AddColumn add:
                Add(add.Definition, add.IfNotExists);
                break;
            case DropColumn drop:
                Remove(table.Columns, column => column.Name == drop.Column);
                Remove(table.Indexes, index => index.Columns.Contains(drop.Column));
                Remove(table.Constraints, constraint => constraint.Columns.Contains(drop.Column));
                break;
            case RenameColumn rename:
                Rename(rename);
                break;
            case SetNotNull or DropNotNull or SetDefault or AlterType:
                Change((ColumnOperation)operation);
                break;
            case CreateIndex create:
                Add(create);
                break;
            case AddConstraint add:
                Add(add);
                break;
            case DropConstraint drop:
                Remove(table.Constraints, constraint => constraint.Name == drop.Constraint);
                break;
            case RenameConstraint rename:
                Rename(table.Constraints.Find(constraint => constraint.Name == rename.Constraint), rename.NewName);
                break;
        }
    }

    public void Add(ColumnDefinition definition, bool ifNotExists = false)
    {
        var isSerial = definition.Type?.Name.Name is "serial" or "bigserial" or "smallserial" or "serial4" or "serial8";
        var column = new KnownColumn
        {
            Name = definition.Name,
            Type = definition.Type,
            IsRequired = definition.IsRequired || definition.IsIdentity || isSerial,
            Default = definition.Default?.Text.ToString(),
            Sequence = isSerial || definition.IsIdentity ? FreeName(definition.Name, "seq") : null,
        };
        Add(table.Columns, column, ifNotExists);
    }

    public void Remove<T>(List<T> parts, Predicate<T> matches)
        where T : KnownPart
    {
        if (isCertain)
        {
            parts.RemoveAll(matches);
            return;
        }

        parts.FindAll(matches).ForEach(part => part.IsSure = false);
    }

    /// <summary>Renames an index, a key or a sequence. False when the table has none of that name.</summary>
    public bool RenameRelation(string name, string newName)
    {
        if (table.Columns.Find(column => column.Sequence == name) is { } owner)
        {
            owner.Sequence = newName;
            return true;
        }

        var keys = table.Constraints.Where(key => key.Kind is not (ConstraintKind.Check or ConstraintKind.ForeignKey));
        var index = table.Indexes.Concat<KnownPart>(keys).FirstOrDefault(part => part.Name == name);
        Rename(index, newName);
        return index is not null;
    }

    private static List<string> ColumnsIn(WrittenExpr check) =>
        [.. check.Tree.Flatten().OfType<ColumnRef>().Select(column => column.Name).Distinct()];

    private void Add<T>(List<T> parts, T part, bool ifNotExists)
        where T : KnownPart
    {
        var existing = parts.Find(other => other.Name == part.Name);
        if (existing is not null && (ifNotExists || !isCertain))
        {
            existing.IsSure |= isCertain;
            return;
        }

        parts.RemoveAll(other => other == existing);
        part.IsSure = isCertain;
        parts.Add(part);
    }

    private void Add(CreateIndex create)
    {
        var keys = create.Index.Keys;
        var keyNames = keys.Select(key => key.Column ?? (key.Expression?.Tree as Call)?.Function.Name ?? "expr");
        var index = new KnownIndex
        {
            Name = create.Name ?? FreeName(string.Join('_', keyNames.Concat(create.Index.Include)), "idx"),
            Columns = [.. keys.Select(key => key.Column ?? key.Expression?.Text.ToString() ?? "")],
            IsUnique = create.Index.IsUnique,
            HasExpression = keys.Any(key => key.Column is null),
            Where = create.Index.Where?.Text.ToString(),
        };
        Add(table.Indexes, index, create.IfNotExists);
    }

    private void Add(AddConstraint add)
    {
        var adopted = table.Indexes.Find(index => index.Name == add.UsingIndex);
        var columns = add.Check is { } check ? ColumnsIn(check) : [.. adopted?.Columns ?? add.Columns];
        if (add.Kind is ConstraintKind.PrimaryKey or ConstraintKind.NotNull)
        {
            columns.ForEach(column => Change(new SetNotNull(add.Table, column)));
        }

        // A key that is written in a statement with IF NOT EXISTS is skipped with it.
        var mayBeSkipped = add.DeclaredIn is CreateTable { IfNotExists: true } or AddColumn { IfNotExists: true };
        var hasTwin = table.Constraints.Exists(other => other.Kind == add.Kind && other.Columns.SequenceEqual(columns));
        if (add.Kind == ConstraintKind.NotNull || (mayBeSkipped && hasTwin))
        {
            return;
        }

        Remove(table.Indexes, index => index == adopted);
        var constraint = new KnownConstraint
        {
            Name = add.Name ?? add.UsingIndex ?? NameFor(add.Kind, columns),
            Kind = add.Kind,
            Columns = columns,
            References = add.References is { } target ? KnownObjects.KeyOf(target.Table) : null,
        };
        Add(table.Constraints, constraint, ifNotExists: false);
    }

    private void Change(ColumnOperation operation)
    {
        if (table.Column(operation.Column) is not { } column)
        {
            return;
        }

        column.IsSure &= isCertain;
        switch (operation)
        {
            case SetDefault set:
                column.Default = set.Default?.Text.ToString();
                break;
            case AlterType alter:
                column.Type = alter.Type;
                break;
            default:
                column.IsRequired = operation is SetNotNull;
                break;
        }
    }

    private void Rename(RenameColumn rename)
    {
        var column = table.Column(rename.Column);
        table.IsComplete &= column is not null;
        Rename(column, rename.NewName);
        var keys = table.Indexes.Select(index => index.Columns).Concat(table.Constraints.Select(key => key.Columns));
        foreach (var columns in keys.Where(columns => columns.Contains(rename.Column)))
        {
            columns[columns.IndexOf(rename.Column)] = rename.NewName;
        }
    }

    private void Rename(KnownPart? part, string newName)
    {
        if (part is not null)
        {
            part.Name = newName;
            part.IsSure &= isCertain;
            table.IsComplete &= isCertain;
        }
    }

    private string NameFor(ConstraintKind kind, List<string> columns) =>
        kind switch
        {
            ConstraintKind.PrimaryKey => FreeName(columns: null, "pkey"),
            ConstraintKind.Unique => FreeName(string.Join('_', columns), "key"),
            ConstraintKind.Exclusion => FreeName(string.Join('_', columns), "excl"),
            ConstraintKind.ForeignKey => FreeName(string.Join('_', columns), "fkey"),
            _ => FreeName(columns is [var only] ? only : null, "check"),
        };

    private string FreeName(string? columns, string label)
    {
        var neighbours = RenamedTables.Where(other => other.Name.Schema == table.Name.Schema).Append(table);
        var parts = neighbours.SelectMany(other => other.Indexes.Concat<KnownPart>(other.Constraints));
        return JoinedNames.FirstFree(table.Name.Name, columns, label, name => parts.Any(part => part.Name == name));
    }
}
