using System.Runtime.InteropServices;
using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>
/// An embedded WebAssembly file, loaded precompiled where possible and else compiled once per process.
/// </summary>
internal sealed class WasmModule
{
    private readonly string _name;
    private readonly string _resource;
    private readonly Lazy<Engine> _engine;
    private readonly Lazy<Module> _module;

    /// <param name="name">The name of its precompiled file, without the extension.</param>
    public WasmModule(string name, string resource, Lazy<Engine> engine)
    {
        _name = name;
        _resource = resource;
        _engine = engine;
        _module = new Lazy<Module>(Load);
    }

    public Engine Engine => _engine.Value;

    public Module Module => _module.Value;

    public Stream OpenWasm() =>
        typeof(WasmModule).Assembly.GetManifestResourceStream(_resource)
        ?? throw new InvalidOperationException($"{_resource} is not part of this build.");

    /// <summary>Writes the compiled module beside the program, which saves compiling it at every start.</summary>
    public void Precompile(string installFolder)
    {
        using var module = Compile();
        File.WriteAllBytes(PathIn(installFolder), module.Serialize());
    }

    private string PathIn(string folder) => Path.Combine(folder, $"{_name}.cwasm");

    // A precompiled module is native code, so it is only taken from the program's own folder or from a private cache.
    private Module Load() => TryLoad(PathIn(AppContext.BaseDirectory)) ?? LoadThroughCache();

    private string NameInCache()
    {
        using var wasm = OpenWasm();
        var version = typeof(WasmModule).Assembly.GetName().Version;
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
            return File.Exists(path) ? Module.DeserializeFile(Engine, _resource, path) : null;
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
        return Module.FromStream(Engine, _resource, wasm);
    }
}
