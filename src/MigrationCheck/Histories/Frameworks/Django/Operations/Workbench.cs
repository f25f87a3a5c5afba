using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Project;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Operations;

/// <summary>What the operations of one migration work with.</summary>
internal sealed class Workbench
{
    public Workbench(DjangoProject project, string app, ProjectState state, Sender sender, FieldReader fields)
    {
        Project = project;
        App = app;
        State = state;
        Fields = fields;
        Tables = new Tables(state, project.AutomaticKey, NotePresumed);
        Editor = new TableEditor(sender, Tables, fields, project.Release);
        Names = new NameLookup(this);
    }

    public DjangoProject Project { get; }

    /// <summary>The label of the migration's app.</summary>
    public string App { get; }

    public ProjectState State { get; }

    public FieldReader Fields { get; }

    public Tables Tables { get; }

    public TableEditor Editor { get; }

    public NameLookup Names { get; }

    public Sender Sender => Editor.Sender;

    /// <summary>False among <c>state_operations</c>, which change the models and send nothing.</summary>
    public bool ChangesDatabase { get; private set; } = true;

    public bool Migrates(Model model) => ChangesDatabase && model.IsMigrated;

    /// <summary>The model of this app that an argument names. Null when the name is not known.</summary>
    public Model? ModelNamed(Value? name) => name?.AsString is { } text ? State[new ModelKey(App, text)] : null;

    public void ForStateOnly(Action run)
    {
        var changedDatabase = ChangesDatabase;
        ChangesDatabase = false;
        run();
        ChangesDatabase = changedDatabase;
    }

    /// <summary>Takes an operation that may have done anything to the models and the database.</summary>
    public void GiveUp(string reason)
    {
        State.IsComplete = false;
        Sender.Unknown(reason, ChangesDatabase ? Reach.Everything : Reach.Nothing);
    }

    /// <summary>Takes an operation that may have done anything to one model and its table.</summary>
    public void GiveUp(Model model)
    {
        State.Set(State[model.Key] with { IsPresumed = true });
        if (Migrates(model))
        {
            Sender.UnknownChange(Tables.NameOf(model));
        }
    }

    // A model that the migration's own app lacks is a mistake, and its table is then reported as missing.
    private void NotePresumed(ModelKey model, string table)
    {
        if (model.App != App || State[model].IsUnmanaged || !State.IsComplete || Sender.Database.Schema.HasBaseline)
        {
            Sender.NoteOutsideTable(table);
        }
    }
}
