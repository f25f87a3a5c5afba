using System.Runtime.InteropServices;
using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>
/// The WebAssembly build of libpg_query, loaded precompiled where possible and else compiled once per process.
/// </summary>
internal sealed class ParserModule
{
    /// <summary>The PostgreSQL release whose grammar the pinned build holds.</summary>
    public const string GrammarVersion = "18.4";

    // Deep enough for any tree that JsonTree accepts; the threads that parse have a larger stack still.
    private const int MaxStack = 2 * 1024 * 1024;
    private const int CompactGrowthReserve = 16 * 1024 * 1024;
    private const string ResourceName = "libpg-query.wasm";

    // Wasmtime avoids bounds checks by reserving 4 GiB of address space for an instance. Where ulimit -v does not
    // allow that, the compact variant is used.
    private static readonly ParserModule Fast = new("libpg-query", config => config);
    private static readonly ParserModule Compact = new("libpg-query-compact", WithSmallAddressSpace);

    private readonly string _name;
    private readonly Lazy<Engine> _engine;
    private readonly Lazy<Module> _module;

    private ParserModule(string name, Func<Config, Config> configure)
    {
        _name = name;
        _engine = new Lazy<Engine>(() => new Engine(configure(new Config().WithMaximumStackSize(MaxStack))));
        _module = new Lazy<Module>(Load);
    }

    public static ParserInstance Instantiate()
    {
        try
        {
            return Fast.NewInstance();
        }
        catch (WasmtimeException)
        {
            return Compact.NewInstance();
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

    private static Config WithSmallAddressSpace(Config config) =>
        config
            .WithParallelCompilation(false)
            .WithStaticMemoryMaximumSize(0)
            .WithMemoryGuardSize(0)
            .WithMemoryReservationForGrowth(CompactGrowthReserve);

    private static Stream OpenWasm() =>
        typeof(ParserModule).Assembly.GetManifestResourceStream(ResourceName)
        ?? throw new InvalidOperationException("The parser is not part of this build.");

    private string PathIn(string folder) => Path.Combine(folder, $"{_name}.cwasm");

    private ParserInstance NewInstance() => new(_engine.Value, _module.Value);

    // A precompiled module is native code, so it is only taken from the program's own folder or from a private cache.
    private Module Load() => TryLoad(PathIn(AppContext.BaseDirectory)) ?? LoadThroughCache();

    private string NameInCache()
    {
        using var wasm = OpenWasm();
        var version = typeof(ParserModule).Assembly.GetName().Version;
        return $"{_name}-{version}-{wasm.Length}-{RuntimeInformation.ProcessArchitecture}.cwasm";
    }

    private Module LoadThroughCache()
    {
        var name = NameInCache();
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
            // The file was built for another processor or Wasmtime release.
            return null;
        }
    }

    private Module Compile()
    {
        using var wasm = OpenWasm();
        return Module.FromStream(_engine.Value, ResourceName, wasm);
    }
}
