using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Replay.Projections;

/// <summary>What a write does beyond its own rows, through foreign keys and triggers.</summary>
internal sealed class WriteEffects
{
    private readonly Step _step;

    public WriteEffects(Step step, Table table, DataOperation write)
    {
        _step = step;
        NoteTriggers(table, write);
        if (write is Delete)
        {
            FollowDelete(table);
        }
        else if (write is Update update)
        {
            FollowUpdate(table, [.. update.Assignments.Select(assignment => assignment.Column)]);
        }
    }

    /// <summary>The tables from which ON DELETE CASCADE may remove rows.</summary>
    public HashSet<Table> Thinned { get; } = [];

    /// <summary>The columns that the action of a foreign key may set.</summary>
    public HashSet<Column> Changed { get; } = [];

    /// <summary>A trigger or rule may write to any table.</summary>
    public bool MayWriteAnywhere { get; private set; }

    private static IEnumerable<(Constraint Key, Reference Reference)> KeysTo(Table table) =>
        from member in table.WithDescendants().Concat(DeployProjection.Ancestors(table))
        from key in member.ReferencingKeys
        select (key, key.References!);

    private static bool Acts(ReferentialAction action) =>
        action is not (ReferentialAction.NoAction or ReferentialAction.Restrict);

    private void FollowDelete(Table table)
    {
        foreach (var (key, reference) in KeysTo(table).Where(entry => Acts(entry.Reference.Options.OnDelete)))
        {
            if (reference.Options.OnDelete != ReferentialAction.Cascade)
            {
                NoteChange(key);
            }
            else if (Thinned.Add(key.Table))
            {
                NoteTriggersOfAction(key.Table);
                FollowDelete(key.Table);
            }
        }
    }

    private void FollowUpdate(Table table, List<string> columns)
    {
        foreach (var (key, reference) in KeysTo(table).Where(entry => Acts(entry.Reference.Options.OnUpdate)))
        {
            if (reference.Columns.Count == 0 || reference.Columns.Any(column => columns.Contains(column.Name)))
            {
                NoteChange(key);
            }
        }
    }

    private void NoteChange(Constraint key)
    {
        if (key.Columns.All(Changed.Contains))
        {
            return;
        }

        Changed.UnionWith(key.Columns);
        Changed.UnionWith(ProjectedWrite.SetByOthers(key.Table, Writes.Update));
        NoteTriggersOfAction(key.Table);
        FollowUpdate(key.Table, [.. key.Columns.Select(column => column.Name)]);
    }

    private void NoteTriggers(Table table, DataOperation write)
    {
        var triggers = Triggers.FiredBy(write, table);
        var ofChildren = table.WithDescendants().Skip(1).SelectMany(child => child.Attachments).OfType<Trigger>();

        // What a child's own trigger assigns is not followed, so it counts as a write.
        var hasOthers = ofChildren.Any(trigger => !triggers.Exists(own => own.Name == trigger.Name));
        MayWriteAnywhere |= hasOthers || triggers.Exists(MayWrite);
    }

    private void NoteTriggersOfAction(Table table) =>
        MayWriteAnywhere |= table.Attachments.OfType<Trigger>().Any(MayWrite);

    private bool MayWrite(Trigger trigger) =>
        trigger.Function?.Definition.Body.Value is null || trigger.Function.Operations.Any(MayWrite);

    private bool MayWrite(Operation operation) =>
        operation switch
        {
            CallRoutine { Call.Function: var name } => _step.Catalog.FindRoutines(name) is { Count: > 0 } routines
                ? routines.Any(routine => routine.Definition.IsVolatile)
                : Postgres.SystemCatalog.Functions(name.Name).Count == 0,
            Assign or Branch or Loop or TryBlock or DoBlock or Leave or Abort or Select => false,
            _ => true,
        };
}
