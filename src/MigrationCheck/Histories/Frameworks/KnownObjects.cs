using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>The objects behind a <see cref="KnownSchema"/>, and what statements do to them.</summary>
internal sealed class KnownObjects
{
    /// <summary>A renamed table keeps the names of its keys, so a new table has to avoid them.</summary>
    private readonly HashSet<KnownTable> _renamedTables = [];

    public OrderedDictionary<QualifiedName, KnownTable> Tables { get; } = [];

    /// <summary>The objects of which only the name is kept, and whether each surely exists.</summary>
    public Dictionary<(ObjectKind Kind, string Name), bool> Others { get; } = [];

    /// <summary>False when there may be objects that are not listed.</summary>
    public bool IsComplete { get; private set; } = true;

    public static QualifiedName KeyOf(QualifiedName name) =>
        name.Schema == "public" ? name with { Schema = null } : name;

    public KnownTable? Find(QualifiedName name) => Tables.GetValueOrDefault(KeyOf(name));

    public void Doubt(Reach reach)
    {
        if (reach < Reach.NewObjects)
        {
            return;
        }

        IsComplete = false;
        if (reach == Reach.NewObjects)
        {
            return;
        }

        foreach (var table in Tables.Values)
        {
            table.Doubt();
        }

        foreach (var key in Others.Keys.ToList())
        {
            Others[key] = false;
        }
    }

    public void Apply(IEnumerable<Statement> statements, bool isCertain)
    {
        foreach (var statement in statements)
        {
            var hasHole = TextValue.HasHole(statement.Text.ToString());
            foreach (var operation in statement.Operations)
            {
                if (hasHole)
                {
                    ApplyPartlyKnown(operation);
                }
                else
                {
                    Apply(operation, isCertain);
                }
            }
        }
    }

    private void ApplyPartlyKnown(Operation operation)
    {
        switch (operation)
        {
            case Insert or Update or Delete or Select or UseTable or UseColumn or CallRoutine or SessionOperation:
                break;
            case TableOperation change when Find(change.Table.Name) is { } table:
                table.Doubt();
                break;
            case CreateTable or CreateView or CreateType or CreateRoutine or CreateSequence:
                Doubt(Reach.NewObjects);
                break;
            default:
                Doubt(Reach.Everything);
                break;
        }
    }

    private void Apply(Operation operation, bool isCertain)
    {
        switch (operation)
        {
            case CreateTable create:
                Create(create, isCertain);
                break;
            case TableOperation change when TableFor(change) is { } table:
                DropKeysThatCascade(table, change, isCertain);
                new KnownTableChange(table, isCertain) { RenamedTables = _renamedTables }.Apply(change);
                break;
            case DropObjects drop:
                foreach (var target in drop.Objects)
                {
                    Drop(target, drop.Cascade, isCertain);
                }

                break;
            case MoveObject move:
                Move(move, isCertain);
                break;
            case SetSequenceOwner { Table: { } owner } owned when Find(owner)?.Column(owned.Column) is { } column:
                column.Sequence = owned.Sequence.Name;
                break;
            case DoBlock block:
                Apply(block.Body, isCertain);
                break;
            case Branch or Loop or TryBlock:
                Apply(operation.Bodies().SelectMany(body => body), isCertain: false);
                break;
            case UnknownStep or ExecuteDynamic or SyntaxError or InSchema:
            case CallRoutine call when Others.ContainsKey((ObjectKind.Routine, call.Call.Function.Name)):
                Doubt(Reach.Everything);
                break;
            default:
                NoteOther(operation, isCertain);
                break;
        }
    }

    /// <summary>A primary key that is dropped with CASCADE takes along the foreign keys to its table.</summary>
    private void DropKeysThatCascade(KnownTable table, TableOperation change, bool isCertain)
    {
        var dropsPrimaryKey = change switch
        {
            DropColumn { Cascade: true } drop => table.PrimaryKey?.Columns.Contains(drop.Column) == true,
            DropConstraint { Cascade: true } drop => table.PrimaryKey?.Name == drop.Constraint,
            _ => false,
        };
        if (!dropsPrimaryKey)
        {
            return;
        }

        // A foreign key may also point at another unique key, and then it stays.
        var hasOtherKeys = table.Constraints.Exists(key => key.Kind == ConstraintKind.Unique);
        foreach (var other in Tables.Values)
        {
            var removal = new KnownTableChange(other, isCertain && !hasOtherKeys);
            removal.Remove(other.Constraints, key => key.References == table.Name);
        }
    }

    private void NoteOther(Operation operation, bool isCertain)
    {
        (ObjectKind, string)? made = operation switch
        {
            CreateView view => (ObjectKind.View, view.Name.Name),
            CreateType type => (ObjectKind.Type, type.Name.Name),
            CreateSchema schema => (ObjectKind.Schema, schema.Name),
            CreateExtension extension => (ObjectKind.Extension, extension.Name),
            CreateRoutine routine => (ObjectKind.Routine, routine.Name.Name),
            _ => null,
        };
        if (made is { } key)
        {
            Others[key] = isCertain || Others.GetValueOrDefault(key);
        }
    }

    private KnownTable? TableFor(TableOperation change)
    {
        var name = KeyOf(change.Table.Name);
        var addsPart = change is AddColumn or AddConstraint or CreateIndex;
        if (Find(name) is null && addsPart && !change.Table.IfExists)
        {
            // Something else has made this table, and so perhaps others too.
            IsComplete &= Others.ContainsKey((ObjectKind.View, name.Name));
            Tables[name] = new KnownTable { Name = name };
        }

        return Find(name);
    }

    private void Create(CreateTable create, bool isCertain)
    {
        var name = KeyOf(create.Name);
        var existing = Find(name);
        var mayBeSkipped = create.IfNotExists || !isCertain;
        if (existing is not null && mayBeSkipped)
        {
            existing.IsSure |= isCertain;
            return;
        }

        var isSurelyNew = isCertain && (IsComplete || !create.IfNotExists);
        var takesColumns = create.As is not null || create.Parents.Count > 0 || create.OfType is not null;
        var table = new KnownTable
        {
            Name = name,
            IsSure = isCertain,
            IsComplete = isSurelyNew && !takesColumns && !create.Elements.OfType<LikeClause>().Any(),
        };
        Tables[name] = table;
        foreach (var column in create.Elements.OfType<ColumnDefinition>())
        {
            new KnownTableChange(table, isSurelyNew).Add(column);
        }
    }

    private void Drop(ObjectName target, bool cascades, bool isCertain)
    {
        if (target.Kind == ObjectKind.Table)
        {
            DropTable(KeyOf(target.Name), isCertain);
            return;
        }

        if (target.Kind == ObjectKind.Index)
        {
            foreach (var table in TablesBeside(target.Name))
            {
                new KnownTableChange(table, isCertain).Remove(table.Indexes, index => index.Name == target.Name.Name);
            }

            return;
        }

        var key = (target.Kind, target.Name.Name);
        if (Others.Remove(key) && !isCertain)
        {
            Others[key] = false;
        }

        var mayTakeColumns = target.Kind is ObjectKind.Schema or ObjectKind.Type or ObjectKind.Extension;
        if (cascades && mayTakeColumns)
        {
            Doubt(Reach.Everything);
        }
    }

    private void DropTable(QualifiedName name, bool isCertain)
    {
        if (isCertain)
        {
            _renamedTables.RemoveWhere(table => table.Name == name);
            Tables.Remove(name);
        }
        else
        {
            Find(name)?.Doubt();
        }

        foreach (var table in Tables.Values)
        {
            new KnownTableChange(table, isCertain).Remove(table.Constraints, key => key.References == name);
        }
    }

    private void Move(MoveObject move, bool isCertain)
    {
        var name = move.Object.Name;
        if (move.Object.IsRelation && Find(name) is { } moved)
        {
            MoveTable(moved, new QualifiedName(move.NewSchema ?? name.Schema, move.NewName ?? name.Name), isCertain);
            return;
        }

        if (move.NewName is not { } newName)
        {
            return;
        }

        if (move.Object.Kind == ObjectKind.Type)
        {
            RenameInColumns(name.Name, newName);
        }

        if (Others.Remove((move.Object.Kind, name.Name), out var isSure))
        {
            Others[(move.Object.Kind, newName)] = isSure && isCertain;
            return;
        }

        var isRenamed = false;
        foreach (var table in TablesBeside(name).Where(_ => move.Object.IsRelation))
        {
            isRenamed |= new KnownTableChange(table, isCertain).RenameRelation(name.Name, newName);
        }

        IsComplete &= isRenamed || move.Object.Kind != ObjectKind.Table;
    }

    private void RenameInColumns(string type, string newName)
    {
        foreach (var column in Tables.Values.SelectMany(table => table.Columns))
        {
            if (column.Type is { } old && old.Name.Name == type)
            {
                column.Type = old with { Name = old.Name with { Name = newName } };
            }
        }
    }

    private void MoveTable(KnownTable table, QualifiedName newName, bool isCertain)
    {
        var oldName = table.Name;
        Tables.Remove(oldName);
        _renamedTables.Add(table);
        table.Name = KeyOf(newName);
        Tables[table.Name] = table;
        foreach (
            var key in Tables.Values.SelectMany(other => other.ForeignKeys).Where(key => key.References == oldName)
        )
        {
            key.References = table.Name;
        }

        if (!isCertain)
        {
            table.Doubt();
            IsComplete = false;
        }
    }

    private IEnumerable<KnownTable> TablesBeside(QualifiedName name) =>
        Tables.Values.Where(table => table.Name.Schema == KeyOf(name).Schema);
}
