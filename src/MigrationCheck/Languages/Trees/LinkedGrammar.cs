using Wasmtime;

namespace MigrationCheck.Languages.Trees;

/// <summary>A grammar in tree-sitter's memory, with the names of its node types and fields.</summary>
internal sealed class LinkedGrammar
{
    private static readonly (string Name, bool IsNamed) Error = (TreeCopier.ErrorType, IsNamed: true);

    private readonly (string Name, bool IsNamed)[] _types;
    private readonly string?[] _fields;

    public LinkedGrammar(Instance core, Memory memory, int address)
    {
        Address = address;
        var typeName = Lookup("ts_language_symbol_name");
        var isNamed = Lookup("ts_language_type_is_named_wasm");
        var fieldName = Lookup("ts_language_field_name_for_id");
        var typeIds = Enumerable.Range(0, Count("ts_language_symbol_count"));
        _types = [.. typeIds.Select(id => (TextAt(typeName(address, id)), isNamed(address, id) != 0))];

        // Field 0 stands for "no field".
        var fieldIds = Enumerable.Range(1, Count("ts_language_field_count"));
        _fields = [null, .. fieldIds.Select(id => TextAt(fieldName(address, id)))];

        Func<int, int, int> Lookup(string name) => TreeSitter.Required(core.GetFunction<int, int, int>(name));
        int Count(string name) => TreeSitter.Required(core.GetFunction<int, int>(name))(address);
        string TextAt(int pointer) => memory.ReadNullTerminatedString(pointer);
    }

    public int Address { get; }

    public (string Name, bool IsNamed) TypeOf(int id) => id < _types.Length ? _types[id] : Error;

    public string? FieldOf(int id) => _fields[id];
}
