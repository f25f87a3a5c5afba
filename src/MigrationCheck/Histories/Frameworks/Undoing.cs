using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>Works out the SQL that leads from the schema after some migrations back to the one before them.</summary>
internal sealed class Undoing
{
    private const string Hole = TextValue.Hole;

    /// <summary>What a dropped or converted column had is lost.</summary>
    private const string LostType = MigrationScript.UnknownType;

    private readonly List<string> _inverses = [];
    private readonly HashSet<string> _newIndexes = [];

    public Undoing(IEnumerable<MigrationScript> scripts)
    {
        foreach (var script in scripts)
        {
            var whole = new SqlText(script.Sql, new TextSpan(0, script.Sql.Length));
            foreach (var operation in ScriptParser.Parse(whole).AllOperations())
            {
                Note(operation);
            }
        }
    }

    /// <summary>The tables that the migrations create and leave, by their last names.</summary>
    public List<QualifiedName> NewTables { get; } = [];

    public IEnumerable<string> Statements() =>
        NewTables
            .Select(table => $"DROP TABLE IF EXISTS {Identifier.Quote(table)} CASCADE")
            .Concat(Enumerable.Reverse(_inverses));

    private static string? Inverse(TableOperation operation) =>
        operation switch
        {
            AddColumn add => $"DROP COLUMN IF EXISTS {Identifier.Quote(add.Definition.Name)} CASCADE",
            DropColumn drop => $"ADD COLUMN IF NOT EXISTS {Identifier.Quote(drop.Column)} {LostType}",
            RenameColumn rename => $"RENAME {Identifier.Quote(rename.NewName)} TO {Identifier.Quote(rename.Column)}",
            SetNotNull set => $"ALTER {Identifier.Quote(set.Column)} DROP NOT NULL",
            AlterType alter => $"ALTER {Identifier.Quote(alter.Column)} TYPE {LostType}",
            AddConstraint { Name: { } name } => $"DROP CONSTRAINT IF EXISTS {Identifier.Quote(name)} CASCADE",
            AddConstraint { DeclaredIn: null } => $"DROP CONSTRAINT {Hole}",
            DropConstraint drop => $"ADD CONSTRAINT {Identifier.Quote(drop.Constraint)} CHECK (true)",
            RenameConstraint rename =>
                $"RENAME CONSTRAINT {Identifier.Quote(rename.NewName)} TO {Identifier.Quote(rename.Constraint)}",
            _ => null,
        };

    private static string? Inverse(Operation operation) =>
        operation switch
        {
            CreateView { IsMaterialized: true } view =>
                $"DROP MATERIALIZED VIEW IF EXISTS {Identifier.Quote(view.Name)} CASCADE",
            CreateView { OrReplace: false } view => $"DROP VIEW IF EXISTS {Identifier.Quote(view.Name)} CASCADE",
            CreateType type => $"DROP TYPE IF EXISTS {Identifier.Quote(type.Name)} CASCADE",
            CreateSequence sequence => $"DROP SEQUENCE IF EXISTS {Identifier.Quote(sequence.Name)} CASCADE",
            CreateSchema { IfNotExists: false } schema =>
                $"DROP SCHEMA IF EXISTS {Identifier.Quote(schema.Name)} CASCADE",
            CreateRoutine routine => $"DROP ROUTINE IF EXISTS {Identifier.Quote(routine.Name)} CASCADE",
            RenameEnumLabel rename => RenameLabel(rename.Type, rename.NewLabel, rename.Label),

            // A label cannot be removed, but it can be moved out of the way.
            AddEnumLabel add => RenameLabel(add.Type, add.Label, $"later {add.Label}"),
            _ => null,
        };

    private static string RenameLabel(QualifiedName type, string label, string newLabel) =>
        $"ALTER TYPE {Identifier.Quote(type)} "
        + $"RENAME VALUE {Identifier.QuoteLiteral(label)} TO {Identifier.QuoteLiteral(newLabel)}";

    private void Note(Operation operation)
    {
        switch (operation)
        {
            case CreateTable create:
                NewTables.Add(KnownObjects.KeyOf(create.Name));
                break;
            case CreateIndex { Name: { } name } create:
                _newIndexes.Add(name);
                Add($"DROP INDEX IF EXISTS {Identifier.Quote(create.Table.Name with { Name = name })} CASCADE");
                break;
            case CreateTrigger { OrReplace: false } trigger:
                Add(
                    $"DROP TRIGGER IF EXISTS {Identifier.Quote(trigger.Name)} ON {Identifier.Quote(trigger.Table.Name)}"
                );
                break;
            case SetPolicy { IsNew: true } policy:
                Add($"DROP POLICY IF EXISTS {Identifier.Quote(policy.Name)} ON {Identifier.Quote(policy.Table.Name)}");
                break;
            case TableOperation change:
                if (!NewTables.Contains(KnownObjects.KeyOf(change.Table.Name)) && Inverse(change) is { } inverse)
                {
                    Add($"ALTER TABLE {Identifier.Quote(change.Table.Name)} {inverse}");
                }

                break;
            case DropObjects drop:
                foreach (var target in drop.Objects)
                {
                    NoteDrop(target, drop.IfExists);
                }

                break;
            case MoveObject { NewName: { } newName } move:
                NoteRename(move.Object, move.Object.Name with { Name = newName });
                break;
            default:
                Add(Inverse(operation));
                break;
        }
    }

    private void NoteDrop(ObjectName target, bool mayBeMissing)
    {
        var wasNew = NewTables.Remove(KnownObjects.KeyOf(target.Name)) || _newIndexes.Remove(target.Name.Name);
        if (wasNew || mayBeMissing)
        {
            return;
        }

        var name = Identifier.Quote(target.Name);
        Add(
            target.Kind switch
            {
                ObjectKind.Table => $"CREATE TABLE {name} ({Hole} {Hole})",
                ObjectKind.Index => $"CREATE INDEX {Identifier.Quote(target.Name.Name)} ON {Hole} ({Hole})",
                ObjectKind.View => $"CREATE VIEW {name} AS SELECT {Hole}",
                _ => Hole,
            }
        );
    }

    private void NoteRename(ObjectName old, QualifiedName newName)
    {
        if (NewTables.Remove(KnownObjects.KeyOf(old.Name)))
        {
            NewTables.Add(KnownObjects.KeyOf(newName));
            return;
        }

        var kind = old.IsRelation ? "TABLE IF EXISTS" : old.Kind.ToString();
        Add($"ALTER {kind} {Identifier.Quote(newName)} RENAME TO {Identifier.Quote(old.Name.Name)}");
    }

    private void Add(string? inverse)
    {
        if (inverse is not null)
        {
            _inverses.Add(inverse);
        }
    }
}
