namespace MigrationCheck.Parsing.Native;

/// <summary>A parse tree, or the reason there is none. Dispose it once the tree is translated.</summary>
/// <param name="IsPastLimit">The text may be valid, but is too large or too deeply nested to parse.</param>
internal readonly record struct ParserOutput(JsonTree? Tree, string Error, int ErrorOffset, bool IsPastLimit)
    : IDisposable
{
    public static ParserOutput PastLimit { get; } =
        new(null, "the statement is too large or too deeply nested to parse", 0, true);

    public static ParserOutput Of(ReadOnlySpan<byte> json) =>
        JsonTree.Index(json) is { } tree ? new(tree, "", 0, false) : PastLimit;

    public static ParserOutput Rejected(string error, int offset) =>
        error.StartsWith("memory exhausted", StringComparison.Ordinal)
        || error.StartsWith("out of memory", StringComparison.Ordinal)
            ? PastLimit
            : new(null, error, offset, false);

    public void Dispose() => Tree?.Dispose();
}
