using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>The WebAssembly build of libpg_query.</summary>
internal static class ParserModule
{
    /// <summary>The PostgreSQL release whose grammar the pinned build holds.</summary>
    public const string GrammarVersion = "18.4";

    private const string ResourceName = "libpg-query.wasm";

    private static readonly WasmModule Fast = new("libpg-query", ResourceName, WasmEngines.Fast);
    private static readonly WasmModule Compact = new("libpg-query-compact", ResourceName, WasmEngines.Compact);

    public static ParserInstance Instantiate()
    {
        try
        {
            return new ParserInstance(Fast.Engine, Fast.Module);
        }
        catch (WasmtimeException)
        {
            return new ParserInstance(Compact.Engine, Compact.Module);
        }
    }

    public static void Precompile(string installFolder)
    {
        Fast.Precompile(installFolder);
        Compact.Precompile(installFolder);
    }
}
