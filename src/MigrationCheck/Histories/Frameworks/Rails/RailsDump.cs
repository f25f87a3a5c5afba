using System.Globalization;
using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages.Imports;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Reads <c>db/schema.rb</c> or <c>db/structure.sql</c>.</summary>
internal static class RailsDump
{
    /// <summary>Null when there is none, or when it does not say which migrations it holds.</summary>
    public static FrameworkDump? Read(RailsProject project)
    {
        if (project.DumpPath is not { } path)
        {
            return null;
        }

        return FileNames.IsSql(path) ? ReadStructure(project.Root.Index, path) : ReadSchema(project, path);
    }

    // The file ends in an INSERT of each version, as in ('20240131120000').
    private static FrameworkDump? ReadStructure(FileIndex files, string path)
    {
        var text = files.ReadText(path);
        var script = SchemaDump.ToMigration(files.Location.Show(path), () => text).Load();
        var lastInsert = text.AsSpan().LastIndexOf("INSERT INTO \"schema_migrations\""u8);
        var start = lastInsert >= 0 ? lastInsert : text.AsSpan().IndexOf("INSERT INTO schema_migrations"u8);
        if (start < 0)
        {
            return null;
        }

        var versions = Encoding.UTF8.GetString(text.AsSpan(start)).Split('\'').ToHashSet();
        return new FrameworkDump(path, script, step => versions.Contains(step.Version));
    }

    private static FrameworkDump? ReadSchema(RailsProject project, string path)
    {
        var files = CodeFiles.Of(project.Root.Index);
        var translation = new Translation(
            new LayoutStep(path, Version: ""),
            files.Parse(path),
            new Modules(files),
            UsesTransaction: false
        );
        var frontEnd = new RailsFrontEnd(translation, project, new KnownSchema());
        var script = frontEnd.Translate();
        return frontEnd.DumpedVersion is { } last ? new FrameworkDump(path, script, step => IsUpTo(last, step)) : null;
    }

    private static bool IsUpTo(decimal last, LayoutStep step) =>
        decimal.TryParse(step.Version, CultureInfo.InvariantCulture, out var version) && version <= last;
}
