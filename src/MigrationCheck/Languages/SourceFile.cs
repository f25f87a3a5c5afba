using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Readers;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Languages;

/// <summary>A part of a source file.</summary>
internal readonly record struct Place(SourceFile File, TextSpan Span);

/// <summary>A file of source code in the shared form.</summary>
/// <param name="path">Its path in the tree.</param>
/// <param name="text">As UTF-8 with <c>\n</c> line ends.</param>
internal sealed class SourceFile(string path, Language language, byte[] text)
{
    /// <summary>A tree takes about a hundred times the space of its text.</summary>
    public const int MaxBytes = 2 * 1024 * 1024;

    public string Path { get; } = path;

    public Language Language { get; } = language;

    public byte[] Text { get; } = text;

    /// <summary>Empty when there is a <see cref="Problem"/>.</summary>
    public Form Body { get; private init; } = new BlockForm([]);

    public IReadOnlyList<CodeComment> Comments { get; private init; } = [];

    /// <summary>The modules that it names in imports, as they are written.</summary>
    public IReadOnlyList<string> Imports { get; private init; } = [];

    /// <summary>Where and why it cannot be read. The reason completes "the code ...".</summary>
    public (int Offset, string Reason)? Problem { get; private init; }

    public Place Start => new(this, new TextSpan(0, 0));

    public static Language? LanguageOf(string path) =>
        System.IO.Path.GetExtension(path) switch
        {
            ".py" => Language.Python,
            ".rb" => Language.Ruby,
            ".js" or ".mjs" or ".cjs" or ".ts" or ".mts" or ".cts" => Language.JavaScript,
            ".cs" => Language.CSharp,
            _ => null,
        };

    public static SourceFile Parse(string path, Language language, byte[] text)
    {
        if (text.Length > MaxBytes)
        {
            return Unreadable(offset: 0, "is larger than the limit of 2 MiB");
        }

        try
        {
            var parsable = language == Language.JavaScript ? TagTypes.BlankOut(text) : text;
            var (root, errorOffset) = CodeParser.Parse(language, parsable);
            errorOffset ??= language == Language.Ruby ? SyntaxErrors.StrayEndIn(root) : null;
            if (errorOffset is { } offset)
            {
                return Unreadable(offset, "does not parse");
            }

            var reader = Reader.For(language);
            var body = reader.ReadFile(root);
            return new SourceFile(path, language, text)
            {
                Body = body,
                Comments = CommentReader.Read(root),
                Imports = reader.Imports,
            };
        }
        catch (CodeLimitException limit)
        {
            return Unreadable(offset: 0, limit.Message);
        }

        SourceFile Unreadable(int offset, string reason) => new(path, language, text) { Problem = (offset, reason) };
    }
}
