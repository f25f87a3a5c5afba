using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories;

internal enum TransactionMode
{
    /// <summary>Statements are sent one by one, and each commits.</summary>
    None,

    /// <summary>
    /// The section is sent as one query, which PostgreSQL runs as a transaction when it holds several statements.
    /// </summary>
    Implicit,

    /// <summary>The tool opens a transaction around the section.</summary>
    Wrapped,

    /// <summary>The tool opens one transaction around all the migrations of a deploy.</summary>
    WholeDeploy,

    /// <summary>Wrapped, unless the tool sees a statement that cannot run in a transaction.</summary>
    Automatic,
}

/// <summary>What stands between a migration's code and a statement that it may or may not send.</summary>
internal enum CodeGuard
{
    None,

    /// <summary>A condition that knows nothing of the schema, such as a test of the environment.</summary>
    Blind,

    /// <summary>A condition after a question about the schema. It may keep a wrong name from being used.</summary>
    KnowsSchema,

    /// <summary>A handler in a transaction. It catches the error, but PostgreSQL has aborted the transaction.</summary>
    FutileHandler,

    /// <summary>A handler after which the migration can go on.</summary>
    Handler,
}

/// <summary>A part of a script that the tool runs as a unit: usually all of it, or one Liquibase changeset.</summary>
internal sealed record ScriptSection(TextSpan Span, TransactionMode Transaction)
{
    /// <summary>The tool may skip the section or ignore its failure, so it proves nothing.</summary>
    public bool IsConditional { get; init; }

    /// <summary>
    /// A test of the catalog, in SQL, on which a conditional section depends. Where the replay can answer it, the
    /// section is skipped or surely runs.
    /// </summary>
    public string? Condition { get; init; }

    /// <summary>Why a section of a migration in code is conditional.</summary>
    public CodeGuard Guard { get; init; }

    /// <summary>The tool runs the section again when it is edited, or in every deploy.</summary>
    public bool IsRepeatable { get; init; }

    /// <summary>
    /// The script holds many migrations, and the application may have run between the last section and this one.
    /// </summary>
    public bool StartsDeploy { get; init; }

    /// <summary>The next section runs in the same transaction.</summary>
    public bool LeavesTransactionOpen { get; init; }
}

/// <summary>What a step that cannot be read may do. Each includes those before it.</summary>
internal enum Reach
{
    /// <summary>It is listed, but changes nothing that the replay follows.</summary>
    Nothing,

    /// <summary>It may write rows, and leaves the schema alone.</summary>
    Rows,

    /// <summary>It may also create objects, and leaves those that exist alone.</summary>
    NewObjects,
    Everything,
}

/// <summary>
/// A step in the forward direction whose SQL is not known, such as psql's <c>\i</c> or Django's <c>RunPython</c>.
/// </summary>
internal sealed record OpaqueStep(int Offset, string Reason, Reach Reach = Reach.Everything)
{
    /// <summary>Its SQL with a hole for each unknown part. The known parts then decide in place of the reach.</summary>
    public string? PartlyKnownSql { get; init; }
}

/// <summary>
/// The forward direction of a migration as plain UTF-8 SQL. All offsets count bytes of <see cref="Sql"/>.
/// </summary>
internal sealed class MigrationScript(byte[] sql, IReadOnlyList<ScriptSection> sections)
{
    /// <summary>How the name starts that stands in for a placeholder without a value.</summary>
    public const string StandInPrefix = "placeholder_";

    /// <summary>Stands in for a column's type that a front end cannot work out. The type is taken to exist.</summary>
    public const string UnknownType = StandInPrefix + "type";

    public byte[] Sql { get; } = sql;

    /// <summary>
    /// In order of execution. A statement never spans two; comments between them may still acknowledge findings.
    /// </summary>
    public IReadOnlyList<ScriptSection> Sections { get; } = sections;

    public IReadOnlyList<OpaqueStep> OpaqueSteps { get; init; } = [];

    /// <summary>
    /// Some placeholder has no configured value, so a name in <see cref="Sql"/> may not be the real one.
    /// </summary>
    public bool HasUnresolvedPlaceholders { get; init; }

    /// <summary>How the names start of relations that other packages create, such as Django's <c>auth_</c>.</summary>
    public IReadOnlyCollection<string> OutsideNamePrefixes { get; init; } = [];

    /// <summary>The tables of models that the framework surely lacks, whatever else the database may hold.</summary>
    public IReadOnlyList<string> TablesOfMissingModels { get; init; } = [];

    /// <summary>The columns of fields that the framework's models surely lack.</summary>
    public IReadOnlyList<(string Table, string Column)> ColumnsOfMissingFields { get; init; } = [];

    /// <summary>The whole file, before anything was blanked out or replaced.</summary>
    public SourceText Source { get; init; } = new(sql);

    /// <summary>Leads from offsets in <see cref="Sql"/> to those in <see cref="Source"/>.</summary>
    public SourceMap Map { get; init; } = SourceMap.Identity(sql.Length);

    /// <summary>The file is not SQL: a front end worked out what its framework would send.</summary>
    public bool IsGenerated { get; init; }

    /// <summary>The comments of such a file that may be acknowledgements.</summary>
    public IReadOnlyList<CodeComment> CodeComments { get; init; } = [];

    /// <summary>Writes a fix in the words of such a file's framework. Null where the front end has none.</summary>
    public Func<AutocommitRequest, CodeFix?>? EditCode { get; init; }

    public static MigrationScript FromSql(string sql, TransactionMode transaction = TransactionMode.None)
    {
        var bytes = Encoding.UTF8.GetBytes(sql);
        return new MigrationScript(bytes, [new ScriptSection(new TextSpan(0, bytes.Length), transaction)]);
    }

    public string Text(TextSpan span) => Encoding.UTF8.GetString(span.Of(Sql));

    public SourcePosition Locate(int offset) => Source.PositionOf(Map.ToSource(offset));

    /// <summary>Where a span of the SQL starts in the file, with the rest of its first line underlined.</summary>
    public Location LocationOf(string path, TextSpan span)
    {
        var text = Source.Text(Map.ToSource(span));
        var lineEnd = text.IndexOf('\n', StringComparison.Ordinal);
        var firstLine = lineEnd < 0 ? text : text[..lineEnd].TrimEnd(' ', '\t', '\r');
        return Location.In(path, Source, Locate(span.Start), firstLine.Length);
    }
}
