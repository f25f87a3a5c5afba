using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

/// <summary>Reports a DROP or TRUNCATE that fails because something depends on what it names.</summary>
internal sealed class DropTableInUseRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DropTableInUse;

    public bool LooksAt(Operation operation) =>
        operation is DropObjects { Cascade: false } or Truncate { Cascade: false };

    public void Check(Step step, IOutcomes outcomes)
    {
        var violation = step.Operation switch
        {
            DropObjects drop => CheckDrop(step, drop),
            Truncate when step.Table is { } table && !step.Frame.IsGuarded => CheckTruncate(step, table),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? CheckDrop(Step step, DropObjects drop)
    {
        if (drop.Objects is [] or [{ Kind: ObjectKind.Index }, ..])
        {
            return null;
        }

        var dropped = drop.Objects.Where(name => HasKnownUses(step, name)).Select(step.Catalog.Find);
        return Dependents.InUse(step, [.. dropped.OfType<CatalogObject>()]);
    }

    // A call is matched by its number of arguments, which is sure only if nothing else could have been meant.
    private static bool HasKnownUses(Step step, ObjectName name)
    {
        if (step.Catalog.Find(name) is not Routine routine)
        {
            return true;
        }

        var namesakes = step.Catalog.Schemas.SelectMany(schema => schema.Routines.GetValueOrDefault(routine.Name, []));
        var others = namesakes.Where(other => other != routine).ToList();
        if (name.Arguments is null && others.Exists(other => other.Schema == routine.Schema))
        {
            return false;
        }

        if (routine.Definition.Returns?.Name.Name == "trigger")
        {
            return true;
        }

        return SystemCatalog.Functions(routine.Name).Count == 0
            && !step.Catalog.UnlistedNames.Contains(routine.Name)
            && !others.Exists(other => other.Definition.IsVariadic || MayBeConfused(routine, other));
    }

    // Within one schema, the replay records no use at all when two overloads take as many arguments.
    private static bool MayBeConfused(Routine routine, Routine other)
    {
        var types = routine.Signature;
        var isSame =
            types.Count == other.Signature.Count
            && types.Zip(other.Signature).All(pair => pair.First.IsSameAs(pair.Second));
        return other.Schema != routine.Schema && !isSame;
    }

    private static Violation? CheckTruncate(Step step, Table table)
    {
        var truncated = TablesTruncatedTogether(step);
        if (!truncated.Contains(table))
        {
            return null;
        }

        var keysFromOutside = table.ReferencingKeys.Where(key => !truncated.Contains(key.Table));
        if (keysFromOutside.FirstOrDefault(step.Catalog.IsCertain) is not { } foreignKey)
        {
            return null;
        }

        var message = $"Table {table.DisplayName} cannot be truncated while {foreignKey.Description} references it.";
        return new Violation(Targets.Of(table), message)
        {
            SqlState = SqlStates.FeatureNotSupported,
            Remedy = () => new Remedy("Truncate both tables in one statement, or use DELETE."),
        };
    }

    private static List<Table> TablesTruncatedTogether(Step step)
    {
        var truncates = step.Site.Statement.Operations.OfType<Truncate>();
        var named = truncates.Select(truncate => step.Catalog.FindTable(truncate.Table.Name)).OfType<Table>();
        return [.. named.SelectMany(table => table.WithDescendants())];
    }
}
