using System.Runtime.InteropServices;
using MigrationCheck.Parsing.Native;
using Wasmtime;

namespace MigrationCheck.Languages.Trees;

/// <summary>One running copy of tree-sitter, with the grammars that have been needed. Not thread-safe.</summary>
internal sealed class TreeSitter : IDisposable
{
    private const string Host = "env";
    private const int PageSize = 64 * 1024;
    private const int InitialPages = 512;
    private const int MaxPages = 8192;
    private const int SparePages = 16;

    // The layout of the pinned build, from web-tree-sitter.js. Only the stack is larger than it is there.
    private const int DataStart = 1024;
    private const int StackLow = 16_704;
    private const int StackHigh = StackLow + (1024 * 1024);
    private const int FirstTableSlot = 1;
    private const int InitialTableSlots = 31;
    private const int InputBufferCharacters = 5 * 1024;

    // Recovering from errors can take very long. Tree-sitter reports once per hundred steps, so counting its reports
    // bounds the work, and gives the same result on every machine.
    private const int MinProgressReports = 10_000;

    private readonly Store _store;
    private readonly Memory _memory;
    private readonly Table _table;
    private readonly Global _stackPointer;
    private readonly Instance _core;
    private readonly Dictionary<Grammar, LinkedGrammar> _grammars = [];
    private readonly TreeCopier _copier;
    private readonly int _parser;
    private readonly int _inputBuffer;
    private readonly Func<int, int, int> _setLanguage;
    private readonly Func<int, int, int, int, int, int> _parse;
    private readonly Action<int> _deleteTree;
    private string _input = "";
    private int _reportsLeft;

    public TreeSitter()
    {
        _store = new Store(Wasm.Engine);
        _memory = new Memory(_store, InitialPages, maximum: 32_768);
        _table = new Table(_store, TableKind.FuncRef, initialValue: null, InitialTableSlots);
        _stackPointer = Variable(StackHigh);
        _core = InstantiateCore();
        Initialize(_core);

        // Results that do not fit a return value are left in this buffer.
        var transferBuffer = Required(_core.GetFunction<int>("ts_init"))();
        Required(_core.GetAction("ts_parser_new_wasm"))();
        _parser = _memory.ReadInt32(transferBuffer);
        _inputBuffer = _memory.ReadInt32(transferBuffer + sizeof(int));
        _setLanguage = Required(_core.GetFunction<int, int, int>("ts_parser_set_language"));
        _parse = Required(_core.GetFunction<int, int, int, int, int, int>("ts_parser_parse_wasm"));
        _deleteTree = Required(_core.GetAction<int>("ts_tree_delete"));
        _copier = new TreeCopier(_core);
    }

    public static WasmModule Wasm { get; } = new("tree-sitter", "tree-sitter.wasm", WasmEngines.Compact);

    public static T Required<T>(T? export)
        where T : class => export ?? throw new InvalidOperationException("Tree-sitter is not the pinned build.");

    /// <exception cref="CodeLimitException">The text is too involved. This copy must not be used again.</exception>
    public ParsedTree Parse(Grammar grammar, Utf16Text text)
    {
        var linked = Link(grammar);
        _setLanguage(_parser, linked.Address);
        _input = text.Characters;
        _reportsLeft = MinProgressReports + _input.Length;

        var tree = _parse(_parser, _inputBuffer, 0, 0, 0);
        if (tree == 0)
        {
            throw new CodeLimitException("takes too long to parse");
        }

        var copy = _copier.Copy(tree, linked, text);
        _deleteTree(tree);
        return copy;
    }

    public void Dispose() => _store.Dispose();

    private static void Initialize(Instance module)
    {
        module.GetAction("__wasm_apply_data_relocs")?.Invoke();
        module.GetAction("__wasm_call_ctors")?.Invoke();
    }

    private Global Variable(int value) => new(_store, ValueKind.Int32, value, Mutability.Mutable);

    private Global Constant(int value) => new(_store, ValueKind.Int32, value, Mutability.Immutable);

    /// <summary>
    /// The core and the grammars share one memory, table and stack, and each has its own part of them.
    /// </summary>
    private Linker LinkerFor(int memoryBase, int tableBase)
    {
        var linker = new Linker(Wasm.Engine);
        linker.Define(Host, "memory", _memory);
        linker.Define(Host, "__indirect_function_table", _table);
        linker.Define(Host, "__stack_pointer", _stackPointer);
        linker.Define(Host, "__memory_base", Constant(memoryBase));
        linker.Define(Host, "__table_base", Constant(tableBase));
        return linker;
    }

    private Instance InstantiateCore()
    {
        using var linker = LinkerFor(DataStart, FirstTableSlot);
        linker.Define("GOT.mem", "__stack_low", Variable(StackLow));
        linker.Define("GOT.mem", "__stack_high", Variable(StackHigh));
        linker.Define("GOT.mem", "__heap_base", Variable(StackHigh));
        linker.DefineFunction(Host, "emscripten_resize_heap", (int size) => TryGrowHeap((uint)size) ? 1 : 0);
        linker.DefineFunction(Host, "tree_sitter_progress_callback", (int _, int _) => ShouldStop() ? 1 : 0);
        linker.DefineFunction(
            Host,
            "tree_sitter_parse_callback",
            (int buffer, int index, int _, int _, int lengthAddress) => SupplyInput(buffer, index, lengthAddress)
        );
        linker.DefineUnknownImportsAsTraps(Wasm.Module);
        return linker.Instantiate(_store, Wasm.Module);
    }

    private LinkedGrammar Link(Grammar grammar)
    {
        if (_grammars.TryGetValue(grammar, out var known))
        {
            return known;
        }

        var (bytes, tableSlots) = grammar.ReadNeeds();
        var memoryBase = Required(_core.GetFunction<int, int, int>("calloc"))(bytes, 1);
        var tableBase = (int)_table.Grow((uint)tableSlots, initialValue: null);
        using var linker = LinkerFor(memoryBase, tableBase);
        foreach (var import in grammar.Wasm.Module.Imports.OfType<FunctionImport>())
        {
            // The core carries the C library for the grammars.
            if (_core.GetFunction(import.Name) is { } function)
            {
                linker.Define(Host, import.Name, function);
            }
        }

        linker.DefineUnknownImportsAsTraps(grammar.Wasm.Module);
        var instance = linker.Instantiate(_store, grammar.Wasm.Module);
        Initialize(instance);
        var address = Required(instance.GetFunction<int>(grammar.EntryPoint))();
        _grammars[grammar] = new LinkedGrammar(_core, _memory, address);
        return _grammars[grammar];
    }

    private bool ShouldStop()
    {
        _reportsLeft--;
        return _reportsLeft < 0;
    }

    private void SupplyInput(int buffer, int index, int lengthAddress)
    {
        var rest = _input.AsSpan(Math.Min(index, _input.Length));
        var piece = rest[..Math.Min(rest.Length, InputBufferCharacters - 1)];
        if (piece.Length > 1 && char.IsHighSurrogate(piece[^1]))
        {
            piece = piece[..^1];
        }

        var bytes = MemoryMarshal.AsBytes(piece);
        bytes.CopyTo(_memory.GetSpan(buffer, bytes.Length));
        _memory.WriteInt32(lengthAddress, piece.Length);
    }

    private bool TryGrowHeap(long wantedSize)
    {
        if (wantedSize > (long)MaxPages * PageSize)
        {
            return false;
        }

        _memory.Grow(((wantedSize - _memory.GetLength()) / PageSize) + SparePages);
        return true;
    }
}
