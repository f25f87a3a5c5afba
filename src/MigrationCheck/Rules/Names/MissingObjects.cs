using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>Weighs the evidence that an object which the catalog does not list is really missing.</summary>
internal sealed class MissingObjects(Step step)
{
    private const string Help = "Correct the name, or create it in an earlier migration.";

    private readonly NameLookup _lookup = StatementNames.Lookup(step);
    private readonly OutsideObjects _outside = new(step);

    private IReadOnlyCatalog Catalog => step.Catalog;

    private IReadOnlyNameLedger Ledger => step.Database.Names;

    private bool IsMerged => step.Site.Migration.State == ChangeState.Merged;

    public static Target TargetOf(Step step, NameUse use)
    {
        if (StatementNames.Lookup(step).TableOf(use) is { } table)
        {
            return Targets.Of(table) with { Name = use.Name.Name };
        }

        var livesInSchema = use.Kind is NameKind.Type or NameKind.Function;
        var schema = livesInSchema ? Targets.Of(step.Catalog, use.Name).Schema : null;
        return new Target(schema, null) { Name = use.Name.Name };
    }

    /// <returns>Null when the object may well exist.</returns>
    public Violation? Judge(NameUse use)
    {
        if (_outside.Has(use) || StatementNames.FitsDynamicName(step, use.Kind, use.Name.Name))
        {
            return null;
        }

        // The policies of a view are not followed, and a partition has the triggers of its parent.
        if (use.IsAttachment && !HasOnlyOwnAttachments(use))
        {
            return null;
        }

        if (use.Name.Schema is { } schema && Catalog.FindSchema(schema) is null)
        {
            return Judge(NameUse.Of(NameKind.Schema, schema, NameRole.Searches));
        }

        if (NamesakeOf(use) is { } namesake)
        {
            return InOtherSchema(use, namesake);
        }

        return _lookup.RemovalOf(use) is { } removal ? Removed(use, removal) : NeverMade(use);
    }

    private static string Noun(NameKind kind) => kind == NameKind.OperatorClass ? "Operator class" : kind.ToString();

    private bool HasOnlyOwnAttachments(NameUse use) =>
        _lookup.TableOf(use) is { IsDoubtful: false } table && (use.Kind != NameKind.Trigger || table.Parents is []);

    private SchemaObject? NamesakeOf(NameUse use)
    {
        var name = use.Name.Name;
        return use.Kind switch
        {
            NameKind.Type => Catalog
                .Schemas.Select(schema => TypeIn(schema, name))
                .OfType<SchemaObject>()
                .FirstOrDefault(),
            NameKind.Function => Catalog
                .Schemas.SelectMany(schema => schema.Routines.GetValueOrDefault(name, []))
                .FirstOrDefault(),
            _ => null,
        };
    }

    private static SchemaObject? TypeIn(Schema schema, string name) =>
        schema.Types.GetValueOrDefault(name) ?? (SchemaObject?)schema.Relations.GetValueOrDefault(name);

    // A search path that is set outside the history may lead there, so this is never more than a warning.
    private Violation? InOtherSchema(NameUse use, SchemaObject namesake)
    {
        var pathMayDiffer =
            Catalog.OutsidePath.IsSetByTool
            || Catalog.OutsidePath.MayRedirectCreation
            || namesake.IsAssumed
            || namesake.Schema.IsAssumed;
        if (pathMayDiffer || IsMerged)
        {
            return null;
        }

        return Missing(use, $"; did you mean {namesake.FullName}?") with
        {
            IsWarning = true,
        };
    }

    private Violation? Removed(NameUse use, Removal removal)
    {
        if (removal.IsConditional)
        {
            return null;
        }

        // An extension whose contents we do not know may have brought another of that name.
        var mayComeWithExtension = MayComeWithExtension(use.Kind) && use.Kind != NameKind.Schema;
        var isSure = removal.UnknownSteps == Ledger.UnknownSteps && !StatementNames.HasDynamicObjects(step, use.Kind);
        if (!isSure && !OldDoubt.AllowsWarning(step))
        {
            return null;
        }

        var violation = Missing(use, ": an earlier statement drops or renames it.").WarningUnless(isSure);
        return violation with { IsWarning = violation.IsWarning || mayComeWithExtension };
    }

    private Violation? NeverMade(NameUse use)
    {
        // A merged migration has run, so it shows that the object came from somewhere else.
        if (IsMerged)
        {
            return null;
        }

        var name = use.Name.Name;
        if (OutsideObjects.EntriesFor(use.Kind, name).FirstOrDefault()?.Extension is { } extension)
        {
            return WithoutExtension(use, extension);
        }

        var ownNames = NamesBeside(use).ToList();
        List<string> candidates = [.. ownNames, .. Lookalikes.Of(Catalog, use)];
        var looksMisspelt = OldDoubt.LooksMisspelt(name, candidates);
        var mayBeMadeUnseen = MayBeMadeUnseen(use);
        var mayComeFromOutside = MayComeFromOutside(use);
        if (!looksMisspelt && (mayBeMadeUnseen || mayComeFromOutside || use.Role == NameRole.Searches))
        {
            return null;
        }

        if (mayBeMadeUnseen && !OldDoubt.AllowsWarning(step))
        {
            return null;
        }

        var violation = Missing(use, Phrases.Suggestion(name, candidates), candidates).WarningUnless(!mayBeMadeUnseen);

        // An administrator may have made a type, function or schema, but hardly one so like the history's own.
        var belongsToHistory = OldDoubt.LooksMisspelt(name, ownNames) || (use.IsAttachment && !_outside.IsOnSupabase);
        return violation with { IsWarning = violation.IsWarning || mayComeFromOutside || !belongsToHistory };
    }

    private Violation? WithoutExtension(NameUse use, string extension)
    {
        // An extension whose contents we do not know may have installed it, and so may a step of this deploy.
        if (Catalog.Extensions.HasUnknown || !OldDoubt.AllowsWarning(step))
        {
            return null;
        }

        var help = $"Run CREATE EXTENSION IF NOT EXISTS {Parsing.Identifier.Quote(extension)} first.";
        return Missing(use, $" unless extension {extension} is installed, which no migration does.") with
        {
            IsWarning = true,
            Remedy = () => new Remedy(help),
        };
    }

    private bool MayBeMadeUnseen(NameUse use)
    {
        if (StatementNames.HasDynamicObjects(step, use.Kind))
        {
            return true;
        }

        if (_lookup.TableOf(use) is { } table)
        {
            return !Catalog.IsCertain(table);
        }

        // A table that dynamic SQL made is a type too.
        return Ledger.UnknownSteps > 0 || (use.Kind == NameKind.Type && Catalog.MayHaveBeenMadeUnseen(use.Name.Name));
    }

    private bool MayComeFromOutside(NameUse use)
    {
        if (_lookup.TableOf(use) is { } table)
        {
            return table.IsAssumed;
        }

        // Flyway and Liquibase create the schemas that their configuration names.
        var mayBeMadeByTool = use.Kind == NameKind.Schema && Catalog.OutsidePath.IsSetByTool;
        return mayBeMadeByTool || MayComeWithExtension(use.Kind) || Catalog.MayComeFromOutside(use.Name);
    }

    private bool MayComeWithExtension(NameKind kind) =>
        kind switch
        {
            NameKind.Type or NameKind.Function or NameKind.OperatorClass => Catalog.Extensions.HasUnlisted,
            NameKind.Schema or NameKind.Extension => Catalog.Extensions.HasUnknown,
            _ => false,
        };

    /// <summary>The names of the history's own objects that may have been meant.</summary>
    private IEnumerable<string> NamesBeside(NameUse use)
    {
        var schemas = Catalog.SchemasSearchedFor(use.Name).OfType<Schema>();
        IEnumerable<CatalogObject> objects = use.Kind switch
        {
            NameKind.Type => schemas.SelectMany(schema => schema.Types.Values),
            NameKind.Function => schemas.SelectMany(schema => schema.Routines.Values).SelectMany(routines => routines),
            NameKind.Schema => Catalog.Schemas,
            NameKind.Extension => Catalog.Extensions.All,
            _ when use.IsAttachment => _lookup.AttachmentsBeside(use),
            _ => Ledger.LooseObjects.Where(item => item.Kind == use.Kind),
        };
        return objects.Where(item => !item.IsAssumed).Select(item => item.Name);
    }

    /// <param name="ending">The end of the sentence, with its punctuation.</param>
    private Violation Missing(NameUse use, string ending, List<string>? candidates = null)
    {
        var place = _lookup.TableOf(use) is { } table ? $" on {table.DisplayName}" : "";
        return new Violation(TargetOf(step, use), $"{Noun(use.Kind)} {use.Name}{place} does not exist{ending}")
        {
            SqlState = use.Kind switch
            {
                NameKind.Function => SqlStates.UndefinedFunction,
                NameKind.Schema => SqlStates.InvalidSchemaName,
                _ => SqlStates.UndefinedObject,
            },
            Explains = [RuleCatalog.MissingObject],
            Remedy = RemedyFor(use, candidates ?? []),
        };
    }

    private Func<Remedy> RemedyFor(NameUse use, List<string> candidates)
    {
        // A guess is no ground for dropping something.
        var isDrop = use is { Role: NameRole.Removes, NewName: null, NewSchema: null };
        return isDrop
            ? () => new Remedy("Correct the name, or add IF EXISTS if it is meant to be gone already.")
            : SpellingFixes.Respell(step, use.Name.Name, candidates, Help);
    }
}
