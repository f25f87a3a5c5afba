using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Outlines;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Analysis.Data;

/// <summary>Takes from a preflight query what a database's answer to it would not show.</summary>
internal sealed class AnswerLimits
{
    // These decide which rows a statement sees, and which triggers and keys it sets off.
    private static readonly string[] SettingsOfRows = ["role", "session_authorization", "session_replication_role"];

    private bool _hasChangedSession;

    /// <summary>Call this for each step that a database will be asked about.</summary>
    public void Note(Step step)
    {
        if (step.Operation is not StatementStarts start || SqlOutline.Of(start.Statement.Text) is not { } outline)
        {
            return;
        }

        _hasChangedSession |=
            outline.Functions.Exists(use => use.Name.Name == "set_config")
            && outline.Texts.Exists(text => SettingsOfRows.Contains(text, StringComparer.OrdinalIgnoreCase));
    }

    public PreflightQuery? Apply(Step step, PreflightQuery? query)
    {
        if (query is null or { MayFail: null, SurelyFails: null })
        {
            return query;
        }

        if (_hasChangedSession || PrefersOwnObjects(step) || UsesOwnFunction(step, query))
        {
            return Preflights.OnlyShown(query);
        }

        if (step is not { Operation: DataOperation, Table: { } table })
        {
            return query;
        }

        // The statement's own write sets off the table's triggers, just as the earlier ones do.
        if (step.Database.Deploy.Projection.Deployed(step, table) is { } deployed)
        {
            query = query with { WrittenTables = [.. query.WrittenTables.Union([deployed])] };
        }

        return table.SkipsConstraintTriggers ? Preflights.OnlyClearing(query) : query;
    }

    /// <summary>After <c>SET search_path = public, pg_catalog</c>, any name may be that of a user's object.</summary>
    private static bool PrefersOwnObjects(Step step) =>
        step.Catalog.SearchPath is { } path && path.Skip(1).Contains("pg_catalog");

    /// <summary>
    /// A function of the history may have a built-in's name, and the database would be asked about that.
    /// </summary>
    private static bool UsesOwnFunction(Step step, PreflightQuery query) =>
        SqlOutline.Of(SqlText.Of(query.Sql)) is { } outline
        && outline.Functions.Exists(use => step.Catalog.FindRoutines(use.Name).Count > 0);
}
