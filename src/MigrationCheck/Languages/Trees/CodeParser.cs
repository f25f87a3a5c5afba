using System.Collections.Concurrent;
using Wasmtime;

namespace MigrationCheck.Languages.Trees;

/// <summary>Parses source code with tree-sitter, on any thread. Nothing is loaded before the first call.</summary>
internal static class CodeParser
{
    private static readonly ConcurrentBag<TreeSitter> Idle = [];

    /// <exception cref="CodeLimitException">The text is too large or too involved.</exception>
    public static ParsedTree Parse(Language language, byte[] utf8)
    {
        var parser = Idle.TryTake(out var idle) ? idle : new TreeSitter();
        try
        {
            var tree = parser.Parse(Grammar.Of(language), new Utf16Text(utf8));
            Idle.Add(parser);
            return tree;
        }
        catch (CodeLimitException)
        {
            parser.Dispose();
            throw;
        }
        catch (WasmtimeException trap)
        {
            parser.Dispose();
            throw new CodeLimitException("is too involved to parse", trap);
        }
    }

    public static void Precompile(string installFolder)
    {
        TreeSitter.Wasm.Precompile(installFolder);
        foreach (var grammar in Grammar.All)
        {
            grammar.Wasm.Precompile(installFolder);
        }
    }
}
