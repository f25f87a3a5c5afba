using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Replay.Changes;

/// <summary>Keeps the <see cref="NameLedger"/>. It sees each statement before the statement's operations run.</summary>
internal sealed class NameChanges(Database database)
{
    private readonly NameLookup _lookup = new(database.Catalog, database.Names);

    private Catalog Catalog => database.Catalog;

    private NameLedger Ledger => database.Names;

    public void Apply(Step step, Statement statement)
    {
        if (statement.Operations is [SyntaxError])
        {
            Admit(statement);
        }

        if (statement.Names is not { } names)
        {
            return;
        }

        foreach (var use in names.Uses)
        {
            Apply(step, use);
        }

        if (names.Members is { } change)
        {
            ChangeMembers(change);
        }
    }

    /// <summary>Notes what a statement may have made or changed, if it is not fully known or does not parse.</summary>
    public void Admit(Statement statement)
    {
        if (statement.Operations is [SyntaxError])
        {
            foreach (var kind in KindsDefinedBy(statement.Text))
            {
                Ledger.NoteUnseen(kind, prefix: "");
            }
        }

        foreach (var use in statement.Names?.Uses ?? [])
        {
            var changesObject = use.Role is not (NameRole.Needs or NameRole.Calls or NameRole.Searches);

            // The catalog already doubts the objects that a DROP may mean, if it lists their kind.
            var onlyDrops = use is { Role: NameRole.Removes, NewName: null, NewSchema: null };
            var isCoveredByCatalog = onlyDrops && use.Kind != NameKind.Collation;
            if ((changesObject && !isCoveredByCatalog) || use.Kind == NameKind.Publication)
            {
                Ledger.NoteUnseen(use.Kind, PartialNames.KnownPrefix(use.Name.Name));
            }

            if (use.NewName is { } newName)
            {
                Ledger.NoteUnseen(use.Kind, PartialNames.KnownPrefix(newName));
            }
        }
    }

    /// <summary>Goes by the keywords of a statement that does not parse.</summary>
    private static List<NameKind> KindsDefinedBy(SqlText text)
    {
        // The longest way to the kind is CREATE OR REPLACE CONSTRAINT TRIGGER.
        const int MaxWords = 5;
        var lexer = text.Lexer;
        var words = new List<string>();
        while (words.Count < MaxWords)
        {
            var token = lexer.NextSignificant();
            var word = text with { Span = token.Span };
            words.Add(token.Kind == TokenKind.Word ? word.ToString().ToLowerInvariant() : "");
        }

        return words[0] is "create" or "alter" ? [.. words.Select(KindCalled).OfType<NameKind>()] : [];
    }

    private static NameKind? KindCalled(string keyword) =>
        keyword switch
        {
            "type" or "domain" => NameKind.Type,
            "function" or "procedure" or "routine" or "aggregate" => NameKind.Function,
            "policy" => NameKind.Policy,
            "trigger" => NameKind.Trigger,
            "rule" => NameKind.Rule,
            "publication" => NameKind.Publication,
            _ => null,
        };

    private void Apply(Step step, NameUse use)
    {
        var name = use.Name.Name;
        if (use is { Kind: NameKind.Function, Role: NameRole.Needs, Signature: null } && !step.Frame.IsGuarded)
        {
            DoubtOlderOverloads(use);
        }

        switch (use.Role)
        {
            case NameRole.Provides:
                Ledger.NoteProvided(use.Kind, name);
                break;
            case NameRole.Creates or NameRole.Ensures:
                Create(use);
                break;
            case NameRole.Removes:
                Remove(step, use);
                break;
            case NameRole.Needs or NameRole.Calls when !step.Frame.IsGuarded && _lookup.Find(use) is null:
                NoteProvided(use);
                break;
        }
    }

    // A function can only be named without arguments if it has one overload. If the statement ran, the others were
    // gone. If it is new and fails, one finding is enough.
    private void DoubtOlderOverloads(NameUse use)
    {
        var overloads = Catalog.FindRoutines(use.Name);
        foreach (var routine in overloads.SkipLast(1))
        {
            routine.IsDoubtful = true;
        }
    }

    // If the statement ran, the object is there. If it is new and fails, one finding about the name is enough.
    private void NoteProvided(NameUse use)
    {
        Ledger.NoteProvided(use.Kind, use.Name.Name);
        if (use.Name.Schema is { } schema && Catalog.FindSchema(schema) is null)
        {
            Ledger.NoteProvided(NameKind.Schema, schema);
        }
    }

    private void Create(NameUse use)
    {
        var name = use.Name.Name;
        var placeholder = name.IndexOf(MigrationScript.StandInPrefix, StringComparison.Ordinal);
        if (placeholder >= 0)
        {
            Ledger.NoteUnseen(use.Kind, name[..placeholder]);
        }

        if (use.Kind is NameKind.Collation or NameKind.Publication && _lookup.Find(use) is null)
        {
            Ledger.Add(Catalog.Stamp(new LooseObject(use.Kind, name) { WrittenSchema = use.Name.Schema }));
        }
        else if (use is { Kind: NameKind.Collation or NameKind.Publication, Role: NameRole.Creates })
        {
            // There may be two of this name now, or what was listed is gone.
            Ledger.NoteProvided(use.Kind, name);
            Ledger.NoteUnseen(use.Kind, name);
        }
    }

    private void Remove(Step step, NameUse use)
    {
        if (_lookup.Find(use) is not { } item)
        {
            RemoveUnlisted(step, use);
            return;
        }

        Ledger.NoteRemoval(item, Catalog.IsConditional);
        if (item is not LooseObject loose)
        {
            return;
        }

        loose.IsDoubtful |= Catalog.IsConditional || use.NewSchema is not null;
        if (use.NewName is { } newName)
        {
            loose.Name = newName;
        }
        else if (use.NewSchema is null)
        {
            loose.Drop();
        }
    }

    private void RemoveUnlisted(Step step, NameUse use)
    {
        if (use.NewName is not null || use.NewSchema is not null)
        {
            Ledger.NoteProvided(use.Kind, use.NewName ?? use.Name.Name);
        }

        // A misspelt name in a new migration will be corrected, and then frees the name that was meant.
        if (use is { IsAttachment: true, IfExists: false } && step.Site.Migration.State != ChangeState.Merged)
        {
            var attachments = _lookup.AttachmentsBeside(use).ToList();
            var meant = NearestName.Among(use.Name.Name, attachments.Select(attachment => attachment.Name));
            attachments.Find(attachment => attachment.Name == meant)?.IsDoubtful = true;
        }
    }

    private void ChangeMembers(MemberChange change)
    {
        var publication = _lookup.FindLoose(NameKind.Publication, change.Publication);
        if (publication is null)
        {
            publication = new LooseObject(NameKind.Publication, change.Publication) { IsAssumed = true };
            Ledger.Add(publication);
        }

        if (change.Action == MemberAction.Set)
        {
            publication.ClearMembers();
        }

        publication.HasUnknownMembers |= Catalog.IsConditional;
        foreach (var name in change.Tables)
        {
            var table = Catalog.FindTable(name.Name);

            // The children of a table join and leave with it.
            publication.HasUnknownMembers |= table is not { Children: [] };
            if (table is null)
            {
                continue;
            }

            if (change.Action != MemberAction.Drop)
            {
                publication.AddMember(table, Catalog.Stamp(new Membership(table)));
                continue;
            }

            foreach (var member in table.WithDescendants())
            {
                publication.RemoveMember(member);
            }
        }
    }
}
