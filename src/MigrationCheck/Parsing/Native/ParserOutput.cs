namespace MigrationCheck.Parsing.Native;

/// <summary>A parse tree, or the reason there is none. Dispose it once the tree is translated.</summary>
/// <param name="IsPastLimit">The text may be valid, but is too large or too deeply nested to parse.</param>
internal readonly record struct ParserOutput(JsonTree? Tree, string Error, int ErrorOffset, bool IsPastLimit)
    : IDisposable
{
    public static ParserOutput PastLimit { get; } =
        new(Tree: null, "the statement is too large or too deeply nested to parse", ErrorOffset: 0, IsPastLimit: true);

    public static ParserOutput Of(ReadOnlySpan<byte> json)
    {
        var tree = JsonTree.Index(json);
        return tree is null ? PastLimit : new ParserOutput(tree, Error: "", ErrorOffset: 0, IsPastLimit: false);
    }

    public static ParserOutput Rejected(string error, int offset)
    {
        var ranOutOfMemory =
            error.StartsWith("memory exhausted", StringComparison.Ordinal)
            || error.StartsWith("out of memory", StringComparison.Ordinal);
        return ranOutOfMemory ? PastLimit : new ParserOutput(Tree: null, error, offset, IsPastLimit: false);
    }

    public void Dispose() => Tree?.Dispose();
}
