using System.Text;
using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>
/// One running copy of libpg_query, with the host functions that Emscripten expects. Not thread-safe.
/// </summary>
internal sealed class ParserInstance : IDisposable
{
    private const string ImportModule = "a";
    private const long PageSize = 64 * 1024;
    private const long SparePages = 16;
    private const long MaxMemory = 512L * 1024 * 1024;
    private const int NullPointer = 0;

    // PgQueryParseResult is { tree, stderr, error } and PgQueryError is { message, function, file, line, cursor }.
    // Each field takes four bytes.
    private const int ResultTreeOffset = 0;
    private const int ResultErrorOffset = 8;
    private const int ErrorMessageOffset = 0;
    private const int ErrorCursorOffset = 16;

    // Emscripten routes each call that a longjmp may leave through the host, which must catch the jump.
    // It imports one such trampoline for each signature.
    private static readonly Trampoline[] Trampolines =
    [
        new("g", ParameterCount: 0, Results: [ValueKind.Int32]),
        new("b", ParameterCount: 1, Results: [ValueKind.Int32]),
        new("a", ParameterCount: 2, Results: [ValueKind.Int32]),
        new("d", ParameterCount: 3, Results: [ValueKind.Int32]),
        new("k", ParameterCount: 4, Results: [ValueKind.Int32]),
        new("l", ParameterCount: 1, Results: [ValueKind.Int64]),
        new("e", ParameterCount: 0, Results: []),
        new("f", ParameterCount: 1, Results: []),
        new("h", ParameterCount: 2, Results: []),
        new("j", ParameterCount: 3, Results: []),
        new("i", ParameterCount: 4, Results: []),
        new("y", ParameterCount: 5, Results: []),
        new("n", ParameterCount: 13, Results: []),
    ];

    private readonly Store _store;
    private readonly Memory _memory;
    private readonly Table _functionTable;
    private readonly Dictionary<int, Function> _functionsByIndex = [];
    private readonly Func<int, int> _malloc;
    private readonly Action<int> _free;
    private readonly Func<int, int> _parse;
    private readonly Action<int> _freeParseResult;
    private readonly Func<int, int> _parsePlpgsql;
    private readonly Func<int, int> _scan;
    private readonly Action<int, int> _setThrew;
    private readonly Func<int> _saveStack;
    private readonly Action<int> _restoreStack;
    private bool _isJumping;

    // The one-letter names are those of the pinned build; libpg-query.js in the npm package spells them out.
    public ParserInstance(Engine engine, Module module)
    {
        _store = new Store(engine);
        using var linker = new Linker(engine);
        DefineTrampolines(linker);
        linker.DefineFunction(ImportModule, "p", LongJump);
        linker.DefineFunction(ImportModule, "q", (int size) => TryGrowHeap((uint)size) ? 1 : 0);
        linker.DefineUnknownImportsAsTraps(module);

        var instance = linker.Instantiate(_store, module);
        _memory = Export(instance.GetMemory("z"));
        _functionTable = Export(instance.GetTable("D"));
        _malloc = Export(instance.GetFunction<int, int>("C"));
        _free = Export(instance.GetAction<int>("E"));
        _parse = Export(instance.GetFunction<int, int>("F"));
        _freeParseResult = Export(instance.GetAction<int>("G"));
        _parsePlpgsql = Export(instance.GetFunction<int, int>("H"));
        _scan = Export(instance.GetFunction<int, int>("M"));
        _setThrew = Export(instance.GetAction<int, int>("P"));
        _restoreStack = Export(instance.GetAction<int>("Q"));
        _saveStack = Export(instance.GetFunction<int>("R"));

        var runStaticConstructors = Export(instance.GetAction("A"));
        runStaticConstructors();
    }

    public ParserOutput Parse(ReadOnlySpan<byte> sql)
    {
        var result = Call(_parse, sql);
        var output = ReadParseResult(result, sql);
        _freeParseResult(result);
        return output;
    }

    public ParserOutput ParsePlpgsql(ReadOnlySpan<byte> sql) => TakeJsonOrMessage(Call(_parsePlpgsql, sql));

    public ParserOutput Scan(ReadOnlySpan<byte> sql) => TakeJsonOrMessage(Call(_scan, sql));

    public void Dispose() => _store.Dispose();

    private static T Export<T>(T? export)
        where T : class => export ?? throw new InvalidOperationException("The parser is not the pinned build.");

    // PostgreSQL counts the cursor in characters, from one.
    private static int ByteOffset(ReadOnlySpan<byte> sql, int cursor)
    {
        var offset = 0;
        for (var characters = 1; characters < cursor && offset < sql.Length; characters++)
        {
            Rune.DecodeFromUtf8(sql[offset..], out _, out var length);
            offset += length;
        }

        return offset;
    }

    private static int RequireAllocated(int pointer) =>
        pointer != NullPointer ? pointer : throw new WasmtimeException("The parser ran out of memory.");

    /// <summary>Passes the SQL to a function as a C string, and returns the pointer that it answers with.</summary>
    private int Call(Func<int, int> function, ReadOnlySpan<byte> sql)
    {
        var input = RequireAllocated(_malloc(sql.Length + 1));
        var buffer = _memory.GetSpan(input, sql.Length + 1);
        sql.CopyTo(buffer);
        buffer[^1] = 0;
        var result = RequireAllocated(function(input));
        _free(input);
        return result;
    }

    private ParserOutput ReadParseResult(int result, ReadOnlySpan<byte> sql)
    {
        var error = _memory.ReadInt32(result + ResultErrorOffset);
        if (error == NullPointer)
        {
            var json = ReadString(_memory.ReadInt32(result + ResultTreeOffset));
            return ParserOutput.Of(json);
        }

        var message = ReadString(_memory.ReadInt32(error + ErrorMessageOffset));
        var cursor = _memory.ReadInt32(error + ErrorCursorOffset);
        return ParserOutput.Rejected(Encoding.UTF8.GetString(message), ByteOffset(sql, cursor));
    }

    /// <summary>Reads and frees a string that holds either a tree or an error message.</summary>
    private ParserOutput TakeJsonOrMessage(int pointer)
    {
        var text = ReadString(pointer);
        var isJson = text.StartsWith("{"u8);
        var output = isJson ? ParserOutput.Of(text) : ParserOutput.Rejected(Encoding.UTF8.GetString(text), offset: 0);
        _free(pointer);
        return output;
    }

    private ReadOnlySpan<byte> ReadString(int pointer)
    {
        var restOfMemory = _memory.GetSpan(RequireAllocated(pointer), (int)(_memory.GetLength() - pointer));
        return restOfMemory[..restOfMemory.IndexOf((byte)0)];
    }

    private bool TryGrowHeap(long wantedSize)
    {
        if (wantedSize > MaxMemory)
        {
            return false;
        }

        var missingPages = (wantedSize - _memory.GetLength()) / PageSize;
        _memory.Grow(missingPages + SparePages);
        return true;
    }

    // The exception unwinds the WebAssembly stack as far as the nearest trampoline.
    private void LongJump()
    {
        _isJumping = true;
        throw new OperationCanceledException("longjmp");
    }

    private void DefineTrampolines(Linker linker)
    {
        foreach (var trampoline in Trampolines)
        {
            var zero = trampoline.Results is [ValueKind.Int64] ? (ValueBox)0L : (ValueBox)0;

            // The index of the function to call comes before that function's own parameters.
            var parameters = new ValueKind[1 + trampoline.ParameterCount];
            Array.Fill(parameters, ValueKind.Int32);
            linker.DefineFunction(
                ImportModule,
                trampoline.Name,
                (_, arguments, results) => InvokeAndCatchJump(arguments, results, zero),
                parameters,
                trampoline.Results
            );
        }
    }

    /// <param name="zero">The result of a call that a jump leaves.</param>
    private void InvokeAndCatchJump(ReadOnlySpan<ValueBox> arguments, Span<ValueBox> results, ValueBox zero)
    {
        var function = FunctionAt(arguments[0].AsInt32());
        var stackPointer = _saveStack();
        try
        {
            var result = function.Invoke(arguments[1..]) switch
            {
                int value => (ValueBox)value,
                long value => (ValueBox)value,
                _ => zero,
            };
            results.Fill(result);
        }
        catch (WasmtimeException) when (_isJumping)
        {
            _isJumping = false;
            _restoreStack(stackPointer);

            // This raises the flag by which the calling code learns of the jump.
            _setThrew(1, 0);
            results.Fill(zero);
        }
    }

    private Function FunctionAt(int index)
    {
        if (!_functionsByIndex.TryGetValue(index, out var function))
        {
            function = Export(_functionTable.GetElement((uint)index) as Function);
            _functionsByIndex[index] = function;
        }

        return function;
    }

    /// <summary>An imported function that calls another one with the given signature.</summary>
    private sealed record Trampoline(string Name, int ParameterCount, ValueKind[] Results);
}
