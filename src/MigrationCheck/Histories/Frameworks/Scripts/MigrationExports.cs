using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Finds the migration among what a file exports, as an ES module or with CommonJS.</summary>
internal static class MigrationExports
{
    public static IEnumerable<ClassValue> Classes(ModuleValue module) =>
        Exported(module).Select(value => value.Resolved).OfType<ClassValue>().Distinct();

    /// <summary>An export of either kind of module, or a member of the default export.</summary>
    public static Value? Find(ModuleValue module, string name)
    {
        if (module.Exports?.Resolved is not { } exports)
        {
            return null;
        }

        var fallback = Members.Find(exports, "default")?.Resolved;
        return Members.Find(exports, name) ?? (fallback is null ? null : Members.Find(fallback, name));
    }

    /// <summary>The function <c>up</c> of the module itself, or of an object or class that it exports.</summary>
    public static Value? Up(ModuleValue module) =>
        Find(module, "up")
        ?? Exported(module)
            .Select(owner => owner is Reference ? owner.Resolved : owner)
            .Where(owner => owner is MapValue or ObjectValue or ClassValue)
            .Select(owner => Members.Find(owner, "up"))
            .FirstOrDefault(up => up is not null);

    private static IEnumerable<Value> Exported(ModuleValue module)
    {
        var exports = module.Exports ?? Value.Undefined;
        return exports.AsMap is { } named ? [exports, .. named.Entries.Values] : [exports];
    }
}
