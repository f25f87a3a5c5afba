using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>Reads an <c>index.ts</c> that imports the migrations and lists them in an object.</summary>
internal static class Registry
{
    /// <summary>The name of each registered migration, by its path. Empty when there is no such list.</summary>
    public static Dictionary<string, string> Read(Folder root)
    {
        var index = ScriptFiles.In(root).Find(name => Path.GetFileNameWithoutExtension(name) == "index");
        if (index is null || new Modules(CodeFiles.Of(root.Index)).Load(root.PathOf(index)) is not { } module)
        {
            return [];
        }

        var exported = (module.Exports as MapValue)?.Entries.Values.ToList() ?? [];
        var objects = module.Scope.Names.Values.Concat(exported).Append(module.Exports).OfType<MapValue>();
        var migrations = ScriptFiles.MigrationsIn(root).ConvertAll(root.PathOf).ToHashSet();
        List<Dictionary<string, string>> lists = [.. objects.Select(map => NamesIn(map, module, root))];

        // With several lists, a file that one leaves out may be in another.
        var listsOfMigrations = lists.FindAll(list => list.Keys.Any(migrations.Contains));
        return listsOfMigrations
            .SelectMany(list => list)
            .DistinctBy(entry => entry.Key)
            .ToDictionary(StringComparer.Ordinal);
    }

    private static Dictionary<string, string> NamesIn(MapValue map, ModuleValue index, Folder root)
    {
        var names = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (var (name, entry) in map.Entries)
        {
            var source = entry is MapValue migration ? migration["up"] : entry;
            if (
                ModuleOf(source) is not { } module
                || ModulePaths.Find(root.Index, index.Scope.File, module) is not { } path
            )
            {
                return [];
            }

            names.TryAdd(path, name);
        }

        return map.IsPartial ? [] : names;
    }

    private static string? ModuleOf(Value? value)
    {
        var root = value;
        while (root is Reference { Target: { } target })
        {
            root = target;
        }

        return root is Reference { IsImported: true } import ? import.Name : null;
    }
}
