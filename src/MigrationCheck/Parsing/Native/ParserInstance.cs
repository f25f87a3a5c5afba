using System.Text;
using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>One running copy of libpg_query, with the host functions that Emscripten expects. Not thread-safe.</summary>
internal sealed class ParserInstance : IDisposable
{
    private const string Imports = "a";
    private const long PageSize = 65536;
    private const long MaxMemory = 512L << 20;

    private readonly Store _store;
    private readonly Memory _memory;
    private readonly Table _table;
    private readonly Dictionary<int, Function> _indirectFunctions = [];
    private readonly Func<int, int> _malloc,
        _parse,
        _parsePlpgsql,
        _scan;
    private readonly Action<int> _free,
        _freeParseResult,
        _restoreStack;
    private readonly Action<int, int> _setThrew;
    private readonly Func<int> _saveStack;
    private bool _isJumping;

    // The one-letter names are those of the pinned build; libpg-query.js in the npm package spells them out.
    public ParserInstance(Engine engine, Module module)
    {
        _store = new Store(engine);
        using var linker = new Linker(engine);
        DefineTrampolines(linker);
        linker.DefineFunction(Imports, "p", LongJump);
        linker.DefineFunction(Imports, "q", (int size) => GrowHeap((uint)size));
        linker.DefineUnknownImportsAsTraps(module);

        var instance = linker.Instantiate(_store, module);
        _memory = Export(instance.GetMemory("z"));
        _table = Export(instance.GetTable("D"));
        _malloc = Export(instance.GetFunction<int, int>("C"));
        _free = Export(instance.GetAction<int>("E"));
        _parse = Export(instance.GetFunction<int, int>("F"));
        _freeParseResult = Export(instance.GetAction<int>("G"));
        _parsePlpgsql = Export(instance.GetFunction<int, int>("H"));
        _scan = Export(instance.GetFunction<int, int>("M"));
        _setThrew = Export(instance.GetAction<int, int>("P"));
        _restoreStack = Export(instance.GetAction<int>("Q"));
        _saveStack = Export(instance.GetFunction<int>("R"));
        Export(instance.GetAction("A"))();
    }

    public ParserOutput Parse(ReadOnlySpan<byte> sql, bool withRoutineBodies)
    {
        // PgQueryParseResult is { tree, stderr, error }; PgQueryError is { message, function, file, line, cursor }.
        var result = Call(_parse, sql, withRoutineBodies);
        var error = _memory.ReadInt32(result + 8);
        var outcome =
            error == 0
                ? ParserOutput.Of(ReadString(_memory.ReadInt32(result)))
                : ParserOutput.Rejected(
                    Encoding.UTF8.GetString(ReadString(_memory.ReadInt32(error))),
                    ByteOffset(sql, _memory.ReadInt32(error + 16))
                );
        _freeParseResult(result);
        return outcome;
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

    private int Call(Func<int, int> function, ReadOnlySpan<byte> sql, bool withRoutineBodies = true)
    {
        var input = Allocated(_malloc(sql.Length + 1));
        var buffer = _memory.GetSpan(input, sql.Length + 1);
        sql.CopyTo(buffer);
        buffer[^1] = 0;
        if (!withRoutineBodies && sql.Contains((byte)'$'))
        {
            RoutineBodies.Blank(buffer[..^1]);
        }

        var result = Allocated(function(input));
        _free(input);
        return result;
    }

    private static int Allocated(int pointer) =>
        pointer != 0 ? pointer : throw new WasmtimeException("The parser ran out of memory.");

    private ParserOutput TakeJsonOrMessage(int pointer)
    {
        var text = ReadString(pointer);
        var outcome = text.StartsWith("{"u8)
            ? ParserOutput.Of(text)
            : ParserOutput.Rejected(Encoding.UTF8.GetString(text), 0);
        _free(pointer);
        return outcome;
    }

    private ReadOnlySpan<byte> ReadString(int pointer)
    {
        var rest = _memory.GetSpan(Allocated(pointer), (int)(_memory.GetLength() - pointer));
        return rest[..rest.IndexOf((byte)0)];
    }

    private int GrowHeap(long size)
    {
        if (size > MaxMemory)
        {
            return 0;
        }

        _memory.Grow(((size - _memory.GetLength()) / PageSize) + 16);
        return 1;
    }

    private void LongJump()
    {
        _isJumping = true;
        throw new OperationCanceledException("longjmp");
    }

    // Emscripten routes each call that a longjmp may leave through the host, which must catch the jump.
    private void DefineTrampolines(Linker linker)
    {
        (string Name, int Parameters, ValueKind[] Results)[] trampolines =
        [
            ("g", 0, [ValueKind.Int32]),
            ("b", 1, [ValueKind.Int32]),
            ("a", 2, [ValueKind.Int32]),
            ("d", 3, [ValueKind.Int32]),
            ("k", 4, [ValueKind.Int32]),
            ("l", 1, [ValueKind.Int64]),
            ("e", 0, []),
            ("f", 1, []),
            ("h", 2, []),
            ("j", 3, []),
            ("i", 4, []),
            ("y", 5, []),
            ("n", 13, []),
        ];
        foreach (var (name, parameters, results) in trampolines)
        {
            ValueBox zero = results is [ValueKind.Int64] ? (ValueBox)0L : (ValueBox)0;
            var signature = new ValueKind[parameters + 1];
            Array.Fill(signature, ValueKind.Int32);
            linker.DefineFunction(
                Imports,
                name,
                (_, arguments, returned) => Invoke(arguments, returned, zero),
                signature,
                results
            );
        }
    }

    private void Invoke(ReadOnlySpan<ValueBox> arguments, Span<ValueBox> returned, ValueBox zero)
    {
        var index = arguments[0].AsInt32();
        if (!_indirectFunctions.TryGetValue(index, out var function))
        {
            _indirectFunctions[index] = function = Export(_table.GetElement((uint)index) as Function);
        }

        var stack = _saveStack();
        try
        {
            returned.Fill(
                function.Invoke(arguments[1..]) switch
                {
                    int value => (ValueBox)value,
                    long value => (ValueBox)value,
                    _ => zero,
                }
            );
        }
        catch (WasmtimeException) when (_isJumping)
        {
            _isJumping = false;
            _restoreStack(stack);
            _setThrew(1, 0);
            returned.Fill(zero);
        }
    }
}
