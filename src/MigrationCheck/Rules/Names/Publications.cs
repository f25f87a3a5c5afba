using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>Checks the tables that a statement adds to a publication or takes out of it.</summary>
internal static class Publications
{
    public static Violation? TakenMember(Step step)
    {
        if (Changed(step, MemberAction.Add) is not var (publication, tables))
        {
            return null;
        }

        // CREATE PUBLICATION has no earlier members, whatever the catalog lists under its name.
        if (StatementNames.Of(step)[0].Role == NameRole.Creates)
        {
            return null;
        }

        foreach (var table in tables)
        {
            if (publication.Members.GetValueOrDefault(table) is { } membership && step.SeemsThere(membership))
            {
                var message = $"Table {table.DisplayName} is already in publication {publication.Name}.";
                var violation = new Violation(Targets.Of(table) with { Name = publication.Name }, message)
                {
                    SqlState = SqlStates.DuplicateObject,
                    Remedy = () => new Remedy("Leave the table out. It stays in a publication when it is renamed."),
                };
                return violation.WarningUnless(step.Catalog.IsCertain(membership));
            }
        }

        return null;
    }

    public static Violation? MissingMember(Step step)
    {
        if (Changed(step, MemberAction.Drop) is not var (publication, tables))
        {
            return null;
        }

        if (!step.Catalog.IsCertain(publication) || publication.HasUnknownMembers)
        {
            return null;
        }

        if (tables.Find(table => !table.IsAssumed && !publication.Members.ContainsKey(table)) is not { } outsider)
        {
            return null;
        }

        var message = $"Table {outsider.DisplayName} is not in publication {publication.Name}.";
        return new Violation(Targets.Of(outsider) with { Name = publication.Name }, message)
        {
            SqlState = SqlStates.UndefinedObject,
            Remedy = () => new Remedy("Leave the table out, or correct the name."),
        };
    }

    /// <summary>Null unless the statement does this to a publication that no dynamic SQL may have changed.</summary>
    private static (LooseObject Publication, List<Table> Tables)? Changed(Step step, MemberAction action)
    {
        if (step.Operation is not StatementStarts { Statement.Names.Members: { } change } || change.Action != action)
        {
            return null;
        }

        var mayHaveChanged =
            StatementNames.HasDynamicObjects(step, NameKind.Publication)
            || StatementNames.FitsDynamicName(step, NameKind.Publication, change.Publication);
        var publication = StatementNames.Lookup(step).FindLoose(NameKind.Publication, change.Publication);
        if (publication is null || publication.IsDoubtful || mayHaveChanged || StatementNames.Of(step).Count == 0)
        {
            return null;
        }

        var tables = change.Tables.Select(table => step.Catalog.FindTable(table.Name)).OfType<Table>();
        return (publication, [.. tables]);
    }
}
