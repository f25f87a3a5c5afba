using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Imports;

/// <summary>The files that the migrations of one history import, each evaluated once and only when needed.</summary>
internal sealed class Modules(CodeFiles files)
{
    private readonly Dictionary<(string Path, int Depth), ModuleValue> _loaded = [];

    public CodeFiles Files { get; } = files;

    /// <summary>
    /// Evaluates a file with no framework behind it, so that each call of the framework stays an
    /// <see cref="Invocation"/>. Null when the file cannot be read.
    /// </summary>
    public ModuleValue? Load(string path, int importDepth = 0)
    {
        if (_loaded.TryGetValue((path, importDepth), out var known))
        {
            return known;
        }

        if (Files.TryParse(path) is not { Problem: null } file)
        {
            return null;
        }

        var module = Evaluator.NewModule(file, importDepth);
        _loaded[(path, importDepth)] = module;
        try
        {
            new Evaluator(file, new InertHost(), this).Run(module);
        }
        catch (CodeLimitException)
        {
            // What it had not yet defined stays unknown.
        }

        return module;
    }

    /// <summary>What an import stands for. Its path is the module's name, whatever the file calls it.</summary>
    public Reference Import(Scope importer, string module, string? name)
    {
        var path = module.StartsWith("node:", StringComparison.Ordinal) ? module["node:".Length..] : module;
        if (name == "default" && importer.File.Language == Language.JavaScript)
        {
            return new Reference(target: null, path, members => Find(importer, module, [name, .. members]));
        }

        var whole = new Reference(target: null, path, members => Find(importer, module, members));
        return name is null ? whole : whole.Member(name);
    }

    private static Value? Follow(Value? start, IEnumerable<string> members) =>
        members.Aggregate(start, (value, member) => value is null ? null : Members.Find(value, member));

    private Value? Find(Scope importer, string module, IReadOnlyList<string> members)
    {
        if (importer.ImportDepth >= CodeFiles.MaxImportDepth)
        {
            return null;
        }

        if (importer.File.Language == Language.Python)
        {
            return FindInPackage(importer, module, members);
        }

        if (LoadFor(importer, module) is not { } loaded)
        {
            return null;
        }

        // In C#, the name is that of a type in the file.
        if (importer.File.Language == Language.CSharp)
        {
            return loaded.Scope[module] is ClassValue type ? Follow(type, members) : null;
        }

        // The default import of a CommonJS module is the whole of its exports.
        var exports = loaded.Exports ?? loaded;
        var meansWhole = members is ["default", ..] && Members.Find(exports, "default") is null;
        return Follow(exports, members.Skip(meansWhole ? 1 : 0));
    }

    // In a.b.c, each name may be a module or a member of the module before it. The longest module wins.
    private Value? FindInPackage(Scope importer, string module, IReadOnlyList<string> members)
    {
        for (var count = members.Count; count >= 0; count--)
        {
            var separator = count == 0 || module.EndsWith('.') ? "" : ".";
            if (LoadFor(importer, module + separator + string.Join('.', members.Take(count))) is { } loaded)
            {
                return Follow(loaded, members.Skip(count));
            }
        }

        return null;
    }

    private ModuleValue? LoadFor(Scope importer, string module) =>
        ModulePaths.Find(Files.Index, importer.File, module) is { } path ? Load(path, importer.ImportDepth + 1) : null;

    private sealed class InertHost : ICodeHost
    {
        public Value? Read(Reference reference) => null;

        public Value? Call(Invocation call) => null;

        public Value CallUnknown(Invocation call) => call;
    }
}
