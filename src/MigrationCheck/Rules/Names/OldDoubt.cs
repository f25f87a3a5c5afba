using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Names;

/// <summary>
/// A step that cannot be followed may have done anything, but one from an earlier deploy has most likely nothing to do
/// with the running statement. Where the catalog still holds evidence against that statement, it gets a warning.
/// </summary>
internal static class OldDoubt
{
    /// <summary>A merged migration has run, which settles the doubt in its favour.</summary>
    public static bool AllowsWarning(Step step) =>
        step.Site.Migration.State != ChangeState.Merged
        && !step.Site.Script.HasUnresolvedPlaceholders
        && step.Database.Names.LastUnknownDeploy != step.Catalog.Now.Deploy;

    /// <summary>Whether the object is there, surely or unless an old step has removed it.</summary>
    public static bool SeemsThere(this Step step, CatalogObject item) =>
        step.Catalog.IsCertain(item) || (item is { IsDoubtful: false, IsAssumed: false } && AllowsWarning(step));

    /// <summary>Whether the table has just the listed parts, surely or unless an old step has changed it.</summary>
    public static bool SeemsComplete(this Step step, Table table) => step.SeemsThere(table) && !table.HasUnknownParts;

    /// <summary>Whether a relation that is not listed is surely missing, or looks like a typo.</summary>
    public static bool SeemsMissing(this Step step, QualifiedName relation)
    {
        if (step.IsMissing(relation))
        {
            return true;
        }

        var catalog = step.Catalog;
        if (!AllowsWarning(step) || !catalog.IsAbsentUnlessMadeUnseen(relation))
        {
            return false;
        }

        var names = catalog.RelationsBeside(relation).Where(other => !other.IsAssumed).Select(other => other.Name);
        return LooksMisspelt(relation.Name, names);
    }

    /// <summary>Whether a column is surely missing, or is not listed and looks like a typo.</summary>
    public static bool SeemsMissing(this Step step, Table table, string column)
    {
        if (step.IsMissing(table, column))
        {
            return true;
        }

        var isUnlisted = table.FindColumn(column) is null && !Builtins.IsSystemColumn(column);
        return isUnlisted && SeemsMissingAmong(step, table, column, table.Columns);
    }

    /// <summary>Whether no table of a query seems to have the column. One near name is evidence enough.</summary>
    public static bool SeemsMissingFromAll(this Step step, List<Table> tables, string column)
    {
        if (tables.TrueForAll(table => step.IsMissing(table, column)))
        {
            return true;
        }

        return tables.TrueForAll(table => step.SeemsComplete(table) && table.FindColumn(column) is null)
            && tables.Exists(table => SeemsMissingAmong(step, table, column, table.Columns))
            && !Builtins.IsSystemColumn(column);
    }

    /// <summary>Whether a constraint is surely missing, or is not listed and looks like a typo.</summary>
    public static bool SeemsToLackConstraint(this Step step, Table table, string constraint)
    {
        if (table.FindConstraint(constraint) is not null || step.Site.Script.HasUnresolvedPlaceholders)
        {
            return false;
        }

        return step.Catalog.KnowsAllParts(table) || SeemsMissingAmong(step, table, constraint, table.AllConstraints);
    }

    /// <summary>Names such as <c>log_2025</c> and <c>log_2026</c> are a series, and no sign of a typo.</summary>
    public static bool LooksMisspelt(string name, IEnumerable<string> candidates) =>
        NearestName.Among(name, candidates) is { } nearest && WithoutDigits(nearest) != WithoutDigits(name);

    /// <summary>The violation as it is if it is sure, and otherwise as a warning that says why it is not.</summary>
    public static Violation WarningUnless(this Violation violation, bool isSure)
    {
        if (isSure)
        {
            return violation;
        }

        // The statement may well run, so other findings about its target still count.
        return violation with
        {
            Message = $"{violation.Message} An earlier step that could not be followed may have changed that.",
            IsWarning = true,
            TargetIsMissing = false,
        };
    }

    private static bool SeemsMissingAmong(Step step, Table table, string name, IEnumerable<CatalogObject> parts) =>
        AllowsWarning(step) && step.SeemsComplete(table) && LooksMisspelt(name, parts.Select(part => part.Name));

    private static string WithoutDigits(string name) => string.Concat(name.Where(letter => !char.IsAsciiDigit(letter)));
}
