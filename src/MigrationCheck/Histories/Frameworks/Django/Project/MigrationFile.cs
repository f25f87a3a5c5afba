using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Project;

/// <summary>Names a migration by its app's label and its file name.</summary>
internal readonly record struct MigrationKey(string App, string Name) : IComparable<MigrationKey>
{
    public const string First = "__first__";
    public const string Latest = "__latest__";

    public int CompareTo(MigrationKey other)
    {
        var byApp = string.CompareOrdinal(App, other.App);
        return byApp != 0 ? byApp : string.CompareOrdinal(Name, other.Name);
    }

    public override string ToString() => $"{App}.{Name}";
}

/// <summary>What a migration's class says about its place in the history.</summary>
internal sealed class MigrationFile(string path)
{
    public string Path { get; } = path;

    public string Name { get; } = System.IO.Path.GetFileNameWithoutExtension(path);

    public string App { get; set; } = "";

    public MigrationKey Key => new(App, Name);

    public List<MigrationKey> Dependencies { get; } = [];

    /// <summary>The settings that name a model whose app it depends on, such as <c>AUTH_USER_MODEL</c>.</summary>
    public List<string> SwappableSettings { get; } = [];

    public List<MigrationKey> RunsBefore { get; } = [];

    public List<MigrationKey> Replaces { get; } = [];

    /// <summary>False when the file, or one of its dependencies, could not be worked out.</summary>
    public bool IsUnderstood { get; private set; }

    /// <summary>A model that it creates with the fields of Django's <c>AbstractBaseUser</c>.</summary>
    public string? UserModelName { get; private set; }

    /// <param name="module">Null when the file cannot be read.</param>
    /// <returns>Null for a module that is no migration, such as one with helpers.</returns>
    public static MigrationFile? Read(string path, ModuleValue? module)
    {
        var file = new MigrationFile(path);
        if (module?.Scope["Migration"]?.Resolved is not ClassValue migration)
        {
            return char.IsAsciiDigit(file.Name[0]) ? file : null;
        }

        file.IsUnderstood = migration.Find("__init__") is null;
        file.ReadKeys(migration.Find("dependencies"), file.Dependencies);
        file.ReadKeys(migration.Find("run_before"), file.RunsBefore);
        file.ReadKeys(migration.Find("replaces"), file.Replaces);
        var operations = migration.Find("operations")?.AsList ?? [];
        file.UserModelName = operations.Select(UserModelOf).FirstOrDefault(name => name is not null);
        return file;
    }

    private static string? UserModelOf(Value value)
    {
        if (value is not Invocation { Name: "CreateModel" } || Construction.Of(value) is not { } operation)
        {
            return null;
        }

        var fields = operation[1, "fields"]?.AsList ?? [];
        var names = fields.Select(pair => pair.AsList is [var name, _] ? name.AsString : null).ToList();
        var isSwappable = operation[2, "options"]?.AsMap?["swappable"] is not null;
        var isUser = names.Contains("password") && names.Contains("last_login") && !isSwappable;
        return isUser ? operation[0, "name"]?.AsString : null;
    }

    private void ReadKeys(Value? list, List<MigrationKey> keys)
    {
        foreach (var item in list is null ? [] : list.AsList ?? [Value.Unknown])
        {
            var swappable = item is Invocation { Name: "swappable_dependency" } call ? call.Arguments[0] : null;
            if (Construction.Strings(item) is [var app, var name])
            {
                keys.Add(new MigrationKey(app, name));
            }
            else if (swappable?.AsString is { } model)
            {
                keys.Add(new MigrationKey(model.Split('.')[0], MigrationKey.First));
            }
            else if (swappable is Reference setting)
            {
                SwappableSettings.Add(setting.Name);
            }
            else
            {
                IsUnderstood = false;
            }
        }
    }
}
