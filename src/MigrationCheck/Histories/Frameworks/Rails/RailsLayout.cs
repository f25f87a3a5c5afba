using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Rails runs <c>VERSION_name.rb</c> by number, from a folder and those below it.</summary>
internal sealed class RailsLayout : CodeLayout
{
    private const string MainFolder = "migrate";
    private const string PostDeployFolder = "post_migrate";

    public override MigrationTool Tool { get; } =
        new("rails", "Rails")
        {
            NoTransactionAdvice = "Run it in a migration of its own with disable_ddl_transaction!.",
            SameVersionEffect = "refuses to migrate",
            Advise = RailsAdvice.For,
        };

    public override string WhyNotRun => "Rails runs only Ruby files whose name begins with a number and an underscore";

    public override Folder? FindRoot(Folder folder)
    {
        if (!HoldsMigrations(folder))
        {
            return null;
        }

        if (folder.Name == PostDeployFolder)
        {
            return folder.Parent?.Child(MainFolder) ?? folder;
        }

        // Old migrations are often moved to folders such as db/migrate/2019, where they still run.
        var main = folder.Upwards(levels: 2).Skip(1).FirstOrDefault(above => above.Name == MainFolder);
        var belongsToMain =
            main is not null && (main.Files.Exists(IsMigration) || FileNames.StartsWithDigit(folder.Name));
        return belongsToMain ? main : folder;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var postDeploy = root.Name == MainFolder ? root.Parent?.Child(PostDeployFolder) : null;
        var folders = root.Downwards(_ => true).Append(postDeploy).OfType<Folder>();
        return ByNumber(
            folders.SelectMany(folder =>
                folder.Files.Where(IsMigration).Select(file => StepOf(folder.PathOf(file), Versions.Number(file)))
            )
        );
    }

    public override string DeclaredEngine(Folder root) => RailsEngines.Of(RailsProject.Of(root));

    public override FrameworkDump? DumpOf(Folder root) => RailsDump.Read(RailsProject.Of(root));

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        var project = RailsProject.Of(root);
        project.Code.Prefetch(List(root).Select(step => step.Path));
        return translation => new RailsFrontEnd(translation, project, schema);
    }

    private static bool IsMigration(string file)
    {
        var afterVersion = file.AsSpan().TrimStart("0123456789");
        return FileNames.StartsWithDigit(file) && afterVersion is ['_', ..] && afterVersion.EndsWith(".rb");
    }

    // The data_migrate gem keeps such classes in db/data, but they are no history of the schema.
    private static bool HoldsMigrations(Folder folder)
    {
        if (folder.Name == "data" || !folder.Files.Exists(IsMigration))
        {
            return false;
        }

        var isOfSequel = Count("Sequel.migration"u8) + Count("Sequel::Migration"u8) > 0;
        var isInUsualPlace = folder.Name.EndsWith(MainFolder, StringComparison.Ordinal) && folder.Parent?.Name == "db";
        return !isOfSequel && (isInUsualPlace || Count("::Migration"u8) > 0);

        int Count(ReadOnlySpan<byte> text) => CodeFolders.CountSamplesWith(folder, Language.Ruby, text);
    }
}
