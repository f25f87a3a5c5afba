using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Project;

/// <summary>The apps, migrations and settings of one project in one tree.</summary>
internal sealed class DjangoProject
{
    private const string UserSetting = "AUTH_USER_MODEL";
    private const string AppsFile = "apps.py";

    private readonly ProjectSettings _settings;
    private readonly Dictionary<string, MigrationFile> _byPath;

    private DjangoProject(Folder root)
    {
        var code = CodeFiles.Of(root.Index);
        _settings = new ProjectSettings(root, new Modules(code));
        var candidates = AppFolders.Candidates(root);
        var configurations = candidates.Select(folder => folder.Parent?.Find(AppsFile)).OfType<string>();
        root.Index.Tree.Prefetch([.. candidates.SelectMany(AppFolders.FilesOf), .. configurations, .. _settings.Paths]);

        var folders = candidates.FindAll(AppFolders.HoldsMigrations);
        code.PrefetchWithImports([.. folders.SelectMany(AppFolders.FilesOf)]);
        var apps = folders.ConvertAll(folder => ReadApp(folder, code));
        var files = apps.SelectMany(app => app.Files).ToList();
        LabelApps(apps);
        _byPath = files.ToDictionary(file => file.Path);

        UserModel = FindUserModel(files);
        files.ForEach(AddSwappableDependencies);
        Graph = new MigrationGraph(files);

        var headings = files.Select(file => ProjectSettings.ReleaseInHeading(code.TryParse(file.Path)?.Text));
        Release = headings.Append(_settings.RequiredRelease()).Max() ?? Release.Default;
        AutomaticKey = FindAutomaticKey();

        var namedApps = files.SelectMany(file => file.Dependencies).Select(key => key.App);
        var usedApps = namedApps.Concat(_settings.InstalledApps()).Concat(["django", "auth"]);
        OutsidePrefixes = [.. usedApps.Except(files.Select(file => file.App)).Select(app => $"{app}_")];
    }

    public MigrationGraph Graph { get; }

    public Release Release { get; }

    public ModelKey UserModel { get; }

    /// <summary>The type of the key that join tables get.</summary>
    public FieldType AutomaticKey { get; }

    /// <summary>How the tables' names start in the apps that are used but are not in the repository.</summary>
    public List<string> OutsidePrefixes { get; }

    public string Engine => _settings.OtherEngine() ?? "postgresql";

    /// <inheritdoc cref="ProjectSettings.NamesOtherEngine"/>
    public bool NamesOtherEngine => _settings.NamesOtherEngine();

    public static DjangoProject At(Folder root)
    {
        var projects = root.Index.Shared(_ => new Dictionary<Folder, DjangoProject>());
        if (!projects.TryGetValue(root, out var project))
        {
            project = new DjangoProject(root);
            projects[root] = project;
        }

        return project;
    }

    public string AppOf(string path) =>
        _byPath.GetValueOrDefault(path)?.App ?? TreePath.NameOf(TreePath.FolderOf(TreePath.FolderOf(path)));

    /// <summary>The files of an app's migrations. An app outside the repository has none.</summary>
    public List<string> PathsOf(string app) =>
        [.. Graph.InOrder.Where(file => file.App == app).Select(file => file.Path)];

    public bool IsOnlyRecorded(string path) => _byPath.TryGetValue(path, out var file) && Graph.IsOnlyRecorded(file);

    public bool FollowsUnreadMigration(string path) =>
        _byPath.TryGetValue(path, out var file) && Graph.FollowsUnread(file);

    /// <summary>A setting that is a string or a number. Switches differ by machine, and stay unknown.</summary>
    public Value? Setting(string name)
    {
        if (name == UserSetting)
        {
            return Value.Of(UserModel.ToString());
        }

        var value = _settings.Find(name);
        return value is TextValue or NumberValue ? value : null;
    }

    /// <summary>Whether the setting names another model than this one.</summary>
    public bool Swaps(string setting, ModelKey model) =>
        Setting(setting)?.AsString is { } chosen && ModelKey.Parse(chosen, model.App) != model;

    private static App ReadApp(Folder folder, CodeFiles code)
    {
        // The values of one app's files are let go before the next is read.
        var modules = new Modules(code);
        var files = AppFolders.FilesOf(folder).Select(path => MigrationFile.Read(path, modules.Load(path)));
        var configuration = folder.Name == "migrations" ? folder.Parent?.Find(AppsFile) : null;
        var classes = configuration is null ? [] : modules.Load(configuration)?.Scope.Names.Values.OfType<ClassValue>();
        var label = classes?.Select(type => type.Find("label")?.AsString).FirstOrDefault(text => text is not null);
        return new App(label, AppFolders.DefaultLabel(folder), [.. files.OfType<MigrationFile>()]);
    }

    /// <summary>An app that does not declare its label gives it away when its migrations name each other.</summary>
    private static void LabelApps(List<App> apps)
    {
        var takenLabels = apps.Select(app => app.DeclaredLabel ?? app.FolderLabel).ToHashSet();
        foreach (var app in apps)
        {
            var label = app.DeclaredLabel ?? LabelInDependencies(app, takenLabels) ?? app.FolderLabel;
            app.Files.ForEach(file => file.App = label);
        }
    }

    private static string? LabelInDependencies(App app, HashSet<string> takenLabels)
    {
        var names = app.Files.Select(file => file.Name).ToHashSet();
        var labels = app
            .Files.SelectMany(file => file.Dependencies.Where(key => key.Name != file.Name && names.Contains(key.Name)))
            .Select(key => key.App)
            .ToList();
        var namesItsFolder = app.Files.Exists(file => file.Dependencies.Exists(key => key.App == app.FolderLabel));
        var unclaimed = labels.Where(label => !takenLabels.Contains(label)).CountBy(label => label).ToList();
        return namesItsFolder || unclaimed.Count == 0 ? null : unclaimed.MaxBy(label => label.Value).Key;
    }

    private ModelKey FindUserModel(List<MigrationFile> files)
    {
        if (_settings.Find(UserSetting)?.AsString is { } configured)
        {
            return ModelKey.Parse(configured, "auth");
        }

        return files.Find(file => file.UserModelName is not null) is { UserModelName: { } name } creator
            ? new ModelKey(creator.App, name)
            : new ModelKey("auth", "user");
    }

    private void AddSwappableDependencies(MigrationFile file)
    {
        var models = file.SwappableSettings.Select(setting => Setting(setting)?.AsString).OfType<string>();
        file.Dependencies.AddRange(models.Select(model => new MigrationKey(model.Split('.')[0], MigrationKey.First)));
    }

    private FieldType FindAutomaticKey() =>
        _settings.Find("DEFAULT_AUTO_FIELD")?.AsString?.Split('.')[^1] switch
        {
            "BigAutoField" => FieldType.Automatic("bigint"),
            "SmallAutoField" => FieldType.Automatic("smallint"),
            null when Release.DefaultsToBigKeys => FieldType.Automatic("bigint"),
            _ => FieldType.Automatic("integer"),
        };

    private sealed record App(string? DeclaredLabel, string FolderLabel, List<MigrationFile> Files);
}
