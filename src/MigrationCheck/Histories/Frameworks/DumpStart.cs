using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>The schema that a framework writes to a file after each migration.</summary>
/// <param name="Holds">Whether a migration had run when the file was written.</param>
internal sealed record FrameworkDump(string Path, MigrationScript Script, Func<LayoutStep, bool> Holds);

/// <summary>
/// Where a history starts whose oldest migrations were deleted. The dump already holds the effects of those that are
/// left. The merged ones among them are therefore not replayed, and those to be checked are taken out of the dump.
/// </summary>
/// <param name="Path">The dump's path in the tree.</param>
/// <param name="HeldVersions">The migrations that are not replayed.</param>
internal sealed record DumpStart(string Path, MigrationScript Script, HashSet<string> HeldVersions)
{
    /// <summary>Null when the migrations create every table of the dump, so that they need no start.</summary>
    /// <param name="history">The history in the dump's own tree.</param>
    /// <param name="settled">The versions that run before anything that is checked.</param>
    public static DumpStart? Find(FrameworkDump dump, CodeHistory history, HashSet<string> settled)
    {
        var held = history.Steps.Where(dump.Holds).ToList();
        var scripts = history.Steps.ToDictionary(step => step.Path, history.Load);
        var created = new Undoing(history.Steps.Select(step => scripts[step.Path])).NewTables;
        if (new Undoing([dump.Script]).NewTables.All(table => created.Contains(table) || IsBookkeeping(table)))
        {
            return null;
        }

        var checkedScripts = held.Where(step => !settled.Contains(step.Version)).Select(step => scripts[step.Path]);
        var start = Joined(dump.Script, new Undoing(checkedScripts).Statements());
        return new DumpStart(dump.Path, start, [.. held.Select(step => step.Version).Where(settled.Contains)]);
    }

    private static bool IsBookkeeping(QualifiedName table) =>
        table.Name is "schema_migrations" or "ar_internal_metadata" or "data_migrations" or "spatial_ref_sys";

    private static MigrationScript Joined(MigrationScript dump, IEnumerable<string> undoing)
    {
        var firstLine = new TextSpan(0, 0);
        var script = new GeneratedScript(source: []);
        script.Add([new SqlPiece(Encoding.UTF8.GetString(dump.Sql), firstLine)]);
        script.Add([new SqlPiece("RESET search_path", firstLine)]);
        foreach (var step in dump.OpaqueSteps)
        {
            if (step.PartlyKnownSql is { } sql)
            {
                script.AddPartlyKnown(firstLine, step.Reason, sql);
            }
            else
            {
                script.AddUnknown(firstLine, step.Reason, step.Reach);
            }
        }

        foreach (var sql in undoing)
        {
            if (TextValue.HasHole(sql))
            {
                script.AddPartlyKnown(firstLine, "the dump no longer has what a checked migration removes", sql);
            }
            else
            {
                script.Add([new SqlPiece(sql, firstLine)]);
            }
        }

        return script.Build(comments: []);
    }
}
