using MigrationCheck.Parsing.Native;

namespace MigrationCheck.Languages.Trees;

/// <summary>A tree-sitter grammar, as a WebAssembly module that is linked into the running tree-sitter.</summary>
/// <param name="name">As in the name of the function that it exports.</param>
internal sealed class Grammar(string name)
{
    private static readonly Dictionary<Language, Grammar> ByLanguage = new()
    {
        [Language.Python] = new("python"),
        [Language.Ruby] = new("ruby"),
        [Language.JavaScript] = new("typescript"),
        [Language.CSharp] = new("c_sharp"),
    };

    public static IEnumerable<Grammar> All => ByLanguage.Values;

    public WasmModule Wasm { get; } = new($"tree-sitter-{name}", $"tree-sitter-{name}.wasm", WasmEngines.Compact);

    /// <summary>The exported function that returns the address of the grammar's tables.</summary>
    public string EntryPoint => $"tree_sitter_{name}";

    public static Grammar Of(Language language) => ByLanguage[language];

    /// <summary>
    /// How much memory and how many table slots it needs, from the <c>dylink.0</c> section at its start.
    /// </summary>
    public (int Bytes, int TableSlots) ReadNeeds()
    {
        using var reader = new BinaryReader(Wasm.OpenWasm());
        const int MagicAndVersionLength = 8;
        reader.ReadBytes(MagicAndVersionLength);
        SkipSectionHeader(reader);
        if (reader.ReadString() != "dylink.0")
        {
            throw new InvalidOperationException($"The grammar {name} is not the pinned build.");
        }

        SkipSectionHeader(reader);
        var bytes = reader.Read7BitEncodedInt();
        SkipNumber(reader); // The alignment is never more than calloc gives.
        return (bytes, TableSlots: reader.Read7BitEncodedInt());
    }

    private static void SkipSectionHeader(BinaryReader reader)
    {
        reader.ReadByte();
        SkipNumber(reader);
    }

    private static void SkipNumber(BinaryReader reader) => reader.Read7BitEncodedInt();
}
