using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>Finds the objects of the history that a <see cref="NameUse"/> stands for.</summary>
internal sealed class NameLookup(IReadOnlyCatalog catalog, IReadOnlyNameLedger ledger)
{
    /// <returns>Null for relations and their parts, whose names the catalog itself remembers.</returns>
    public static NameKind? KindOf(CatalogObject item) =>
        item switch
        {
            UserType => NameKind.Type,
            Routine => NameKind.Function,
            Schema => NameKind.Schema,
            Extension => NameKind.Extension,
            Policy => NameKind.Policy,
            Trigger trigger => trigger.IsRule ? NameKind.Rule : NameKind.Trigger,
            LooseObject loose => loose.Kind,
            _ => null,
        };

    /// <summary>The object of that name. For a function, the first overload that may be meant.</summary>
    public CatalogObject? Find(NameUse use)
    {
        var name = use.Name.Name;
        return use.Kind switch
        {
            // A table's name is also the type of its rows.
            NameKind.Type => catalog.FindType(use.Name) ?? (CatalogObject?)catalog.FindRelation(use.Name),
            NameKind.Function => Overloads(use.Name).Find(routine => Fits(routine, use)),
            NameKind.Schema => catalog.FindSchema(name),
            NameKind.Extension => catalog.Extensions.Find(name),
            NameKind.Collation or NameKind.Publication => FindLoose(use.Kind, name),
            NameKind.Column => TableOf(use)?.FindColumn(name),
            NameKind.Constraint => TableOf(use)?.FindConstraint(name),
            NameKind.OperatorClass => null,
            _ when use.IsAttachment => AttachmentsBeside(use).FirstOrDefault(attachment => attachment.Name == name),
            _ => catalog.FindRelation(RelationName(use)),
        };
    }

    public LooseObject? FindLoose(NameKind kind, string name) =>
        ledger.LooseObjects.FirstOrDefault(item => item.Kind == kind && item.Name == name);

    public Table? TableOf(NameUse use) => use.Table is { } table ? catalog.FindTable(table) : null;

    /// <summary>An index that is named with its table is looked for in that table's schema.</summary>
    public QualifiedName RelationName(NameUse use) =>
        use.Table is { } table ? use.Name with { Schema = TableOf(use)?.Schema.Name ?? table.Schema } : use.Name;

    /// <summary>The routines of that name in all the schemas that are searched.</summary>
    public List<Routine> Overloads(QualifiedName name)
    {
        var overloads = new List<Routine>();
        foreach (var schema in catalog.SchemasSearchedFor(name))
        {
            // A search path may name a schema twice.
            if (schema?.Routines.GetValueOrDefault(name.Name) is [var first, ..] inSchema && !overloads.Contains(first))
            {
                overloads.AddRange(inSchema);
            }
        }

        return overloads;
    }

    // The replay keeps one object for a trigger and a rule of the same name, so they are not told apart.
    public IEnumerable<Attachment> AttachmentsBeside(NameUse use)
    {
        var wantsPolicy = use.Kind == NameKind.Policy;
        return (TableOf(use)?.Attachments ?? []).Where(attachment => (attachment is Policy) == wantsPolicy);
    }

    /// <summary>How the name was given up, if it was.</summary>
    public Removal? RemovalOf(NameUse use)
    {
        IEnumerable<CatalogObject?> owners = use.Kind switch
        {
            NameKind.Type or NameKind.Function => catalog.SchemasSearchedFor(use.Name),
            _ => [TableOf(use)],
        };
        var removals = owners.Select(owner => ledger.RemovalOf(use.Kind, owner, use.Name.Name)).OfType<Removal>();
        return removals.MaxBy(removal => removal.IsConditional);
    }

    private bool Fits(Routine routine, NameUse use)
    {
        if (use.Role != NameRole.Calls)
        {
            return use.Signature is null || catalog.HasSignature(routine, use.Signature);
        }

        // CALL also passes a procedure's OUT parameters.
        var definition = routine.Definition;
        var mayTakeMore = definition.IsVariadic || definition is { IsProcedure: true, Outputs.Count: > 0 };
        return routine.Accepts(use.ArgumentCount) || (mayTakeMore && use.ArgumentCount > routine.Signature.Count);
    }
}
