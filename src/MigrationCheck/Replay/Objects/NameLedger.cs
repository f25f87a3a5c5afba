using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>How a name was given up.</summary>
/// <param name="UnknownSteps">How many steps that could not be followed had run by then.</param>
internal sealed record Removal(bool IsConditional, int UnknownSteps);

/// <summary>A collation or a publication, of which little more than the name is kept.</summary>
internal sealed class LooseObject(NameKind kind, string name) : CatalogObject(name)
{
    private readonly Dictionary<Table, Membership> _members = [];

    public NameKind Kind { get; } = kind;

    /// <summary>The schema that was written before a collation's name.</summary>
    public string? WrittenSchema { get; init; }

    /// <summary>The tables that were added to a publication by name.</summary>
    public IReadOnlyDictionary<Table, Membership> Members => _members;

    /// <summary>A publication may have other members than those listed.</summary>
    public bool HasUnknownMembers { get; set; }

    public override string Description => $"{(Kind == NameKind.Collation ? "collation" : "publication")} {Name}";

    public void AddMember(Table table, Membership membership) => _members[table] = membership;

    public void RemoveMember(Table table) => _members.Remove(table);

    public void ClearMembers() => _members.Clear();

    // There is nothing to do, because the ledger ignores dropped objects.
    protected override void Unlink() { }
}

/// <summary>The place of a table in a publication.</summary>
internal sealed class Membership(Table table) : CatalogObject(table.Name)
{
    public override string Description => table.Description;

    // There is nothing to do, because only its publication lists it.
    protected override void Unlink() { }
}

/// <summary>What is known about names beyond the objects that the catalog lists, as rules see it.</summary>
internal interface IReadOnlyNameLedger
{
    /// <summary>How many steps that could not be followed may have made or changed objects.</summary>
    int UnknownSteps { get; }

    /// <summary>The deploy in which the last of those ran.</summary>
    int? LastUnknownDeploy { get; }

    IEnumerable<LooseObject> LooseObjects { get; }

    /// <summary>The names that were used though the catalog did not list them. Built-in ones are among them.</summary>
    IReadOnlySet<(NameKind Kind, string Name)> Provided { get; }

    /// <summary>Dynamic SQL may have made or changed objects whose names start like this.</summary>
    IReadOnlySet<(NameKind Kind, string Prefix)> Unseen { get; }

    /// <param name="owner">The schema or table that held the object, if it is of a kind that has one.</param>
    Removal? RemovalOf(NameKind kind, CatalogObject? owner, string name);
}

/// <summary>Remembers which names were given up, and which came from somewhere outside the history.</summary>
internal sealed class NameLedger : IReadOnlyNameLedger
{
    private readonly Dictionary<(NameKind Kind, CatalogObject? Owner, string Name), Removal> _removals = [];
    private readonly List<LooseObject> _looseObjects = [];
    private readonly HashSet<(NameKind Kind, string Name)> _provided = [];
    private readonly HashSet<(NameKind Kind, string Prefix)> _unseen = [];

    public int UnknownSteps { get; private set; }

    public int? LastUnknownDeploy { get; private set; }

    public IEnumerable<LooseObject> LooseObjects => _looseObjects.Where(item => !item.IsDropped);

    public IReadOnlySet<(NameKind Kind, string Name)> Provided => _provided;

    public IReadOnlySet<(NameKind Kind, string Prefix)> Unseen => _unseen;

    public Removal? RemovalOf(NameKind kind, CatalogObject? owner, string name) =>
        _removals.GetValueOrDefault((kind, owner, name));

    public void Add(LooseObject item) => _looseObjects.Add(item);

    public void NoteProvided(NameKind kind, string name) => _provided.Add((kind, name));

    public void NoteUnseen(NameKind kind, string prefix) => _unseen.Add((kind, prefix));

    public void NoteUnknownStep(Moment now)
    {
        UnknownSteps++;
        LastUnknownDeploy = now.Deploy;
    }

    /// <summary>Notes that an object is about to give up its name.</summary>
    public void NoteRemoval(CatalogObject item, bool isConditional)
    {
        if (NameLookup.KindOf(item) is not { } kind)
        {
            return;
        }

        CatalogObject? owner = item switch
        {
            SchemaObject member and not Extension => member.Schema,
            Attachment attachment => attachment.Table,
            _ => null,
        };

        // One overload that may still be there keeps a function's name in doubt, whatever becomes of the others.
        var mayRemain = kind == NameKind.Function && RemovalOf(kind, owner, item.Name) is { IsConditional: true };
        _removals[(kind, owner, item.Name)] = new Removal(isConditional || mayRemain, UnknownSteps);
    }
}
