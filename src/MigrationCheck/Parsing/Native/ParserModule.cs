using System.Runtime.InteropServices;
using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>libpg_query's WebAssembly build, loaded precompiled where possible and else compiled once per process.</summary>
internal sealed class ParserModule
{
    /// <summary>The PostgreSQL release whose grammar the pinned build holds.</summary>
    public const string GrammarVersion = "18.4";

    // Deep enough for any tree that JsonTree accepts; the threads that parse have a larger stack still.
    private const int MaxStack = 2 << 20;
    private const string ResourceName = "libpg-query.wasm";

    // Wasmtime avoids bounds checks by reserving 4 GiB of address space for an instance, which ulimit -v may not allow.
    private static readonly ParserModule Fast = new("libpg-query", config => config);
    private static readonly ParserModule Compact = new("libpg-query-compact", config =>
        config
            .WithParallelCompilation(false)
            .WithStaticMemoryMaximumSize(0)
            .WithMemoryGuardSize(0)
            .WithMemoryReservationForGrowth(16 << 20)
    );

    private readonly string _name;
    private readonly Lazy<Engine> _engine;
    private readonly Lazy<Module> _module;

    // A precompiled module is native code, so it is only taken from where the program itself came from, or from a private cache.
    private ParserModule(string name, Func<Config, Config> configure)
    {
        _name = name;
        _engine = new(() => new Engine(configure(new Config().WithMaximumStackSize(MaxStack))));
        _module = new(() => TryLoad(PathIn(AppContext.BaseDirectory)) ?? LoadThroughCache());
    }

    public static ParserInstance Instantiate()
    {
        try
        {
            return new ParserInstance(Fast._engine.Value, Fast._module.Value);
        }
        catch (WasmtimeException)
        {
            return new ParserInstance(Compact._engine.Value, Compact._module.Value);
        }
    }

    /// <summary>Writes the compiled parser beside the program, which saves most of a second at every start.</summary>
    public static void Precompile(string installFolder)
    {
        foreach (var variant in new[] { Fast, Compact })
        {
            using var module = variant.Compile();
            File.WriteAllBytes(variant.PathIn(installFolder), module.Serialize());
        }
    }

    private static Stream OpenWasm() =>
        typeof(ParserModule).Assembly.GetManifestResourceStream(ResourceName)
        ?? throw new InvalidOperationException("The parser is not part of this build.");

    private string PathIn(string folder) => Path.Combine(folder, $"{_name}.cwasm");

    private Module LoadThroughCache()
    {
        using var wasm = OpenWasm();
        var name =
            $"{_name}-{typeof(ParserModule).Assembly.GetName().Version}-{wasm.Length}-{RuntimeInformation.ProcessArchitecture}.cwasm";
        var cache = ParserCache.ForCurrentUser();
        if (TryLoad(cache?.Find(name)) is { } cached)
        {
            return cached;
        }

        var module = Compile();
        cache?.Store(name, module.Serialize());
        return module;
    }

    private Module? TryLoad(string? path)
    {
        try
        {
            return File.Exists(path) ? Module.DeserializeFile(_engine.Value, ResourceName, path) : null;
        }
        catch (WasmtimeException)
        {
            // Built for another processor or Wasmtime release.
            return null;
        }
    }

    private Module Compile()
    {
        using var wasm = OpenWasm();
        return Module.FromStream(_engine.Value, ResourceName, wasm);
    }
}
