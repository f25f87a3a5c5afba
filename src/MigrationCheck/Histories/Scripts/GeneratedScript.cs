using System.Buffers;
using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Some SQL, and the part of the file that it comes from.</summary>
/// <param name="IsVerbatim">The file has exactly this text there.</param>
internal readonly record struct SqlPiece(string Text, TextSpan Source, bool IsVerbatim = false);

/// <summary>
/// Builds the script of a file that is not SQL, statement by statement, with its sections and source map.
/// </summary>
internal sealed class GeneratedScript(byte[] source)
{
    private const int Certain = 0;

    private readonly ArrayBufferWriter<byte> _sql = new();
    private readonly List<Mapping> _mappings = [];
    private readonly List<ScriptSection> _sections = [];
    private readonly List<OpaqueStep> _opaqueSteps = [];
    private int _sectionBranch;
    private bool _mayExtendSection;
    private bool _endsInUnknownStep;

    /// <summary>How the statements from here on are run.</summary>
    public TransactionMode Transaction { get; set; }

    /// <summary>Zero for statements that surely run. Others with the same number run together or not at all.</summary>
    public int Branch { get; set; } = Certain;

    /// <inheritdoc cref="ScriptSection.Condition"/>
    public string? Condition { get; set; }

    /// <inheritdoc cref="ScriptSection.Guard"/>
    public CodeGuard Guard { get; set; }

    /// <summary>The SQL holds a stand-in for a placeholder that has no value.</summary>
    public bool HasStandIns { get; set; }

    public List<string> OutsideNamePrefixes { get; } = [];

    /// <inheritdoc cref="MigrationScript.EditCode"/>
    public Func<AutocommitRequest, CodeFix?>? EditCode { get; set; }

    /// <inheritdoc cref="MigrationScript.TablesOfMissingModels"/>
    public List<string> TablesOfMissingModels { get; } = [];

    /// <inheritdoc cref="MigrationScript.ColumnsOfMissingFields"/>
    public List<(string Table, string Column)> ColumnsOfMissingFields { get; } = [];

    private int Length => _sql.WrittenCount;

    /// <summary>Ends the open transaction.</summary>
    public void Commit()
    {
        // Even a transaction around the whole deploy ends here.
        if (_sections is [.., { Transaction: TransactionMode.WholeDeploy } last])
        {
            _sections.Add(new ScriptSection(new TextSpan(last.Span.End, last.Span.End), TransactionMode.None));
        }

        _mayExtendSection = false;
    }

    /// <param name="isOneQuery">It may hold several statements, which PostgreSQL then runs as a transaction.</param>
    public void Add(IReadOnlyList<SqlPiece> pieces, bool isOneQuery = false)
    {
        if (pieces.Count == 0)
        {
            return;
        }

        var start = Length;
        foreach (var piece in pieces)
        {
            Append(piece);
        }

        // The text may end in a comment.
        var end = pieces[^1].Source.End;
        Append(new SqlPiece("\n;\n", new TextSpan(end, end)));
        var hasOwnTransaction = isOneQuery && Transaction == TransactionMode.None;
        AddToSection(new TextSpan(start, Length), hasOwnTransaction ? TransactionMode.Implicit : Transaction);
        _endsInUnknownStep = false;
    }

    /// <summary>
    /// Of several unknown steps in a row, only those that reach further than the one before are listed.
    /// </summary>
    public void AddUnknown(TextSpan place, string reason, Reach reach)
    {
        if (!_endsInUnknownStep || _opaqueSteps[^1].Reach < reach)
        {
            AddStep(place, new OpaqueStep(Length, reason, reach));
            _endsInUnknownStep = true;
        }
    }

    public void AddPartlyKnown(TextSpan place, string reason, string sql)
    {
        AddStep(place, new OpaqueStep(Length, reason) { PartlyKnownSql = sql });
        _endsInUnknownStep = false;
    }

    public MigrationScript Build(IReadOnlyList<CodeComment> comments)
    {
        // A source map needs at least one piece.
        Append(new SqlPiece("\n", new TextSpan(0, 0)));
        return new MigrationScript(_sql.WrittenSpan.ToArray(), _sections)
        {
            Source = new SourceText(source),
            Map = new SourceMap(_mappings),
            OpaqueSteps = _opaqueSteps,
            HasUnresolvedPlaceholders = HasStandIns,
            OutsideNamePrefixes = OutsideNamePrefixes,
            TablesOfMissingModels = TablesOfMissingModels,
            ColumnsOfMissingFields = ColumnsOfMissingFields,
            IsGenerated = true,
            CodeComments = comments,
            EditCode = EditCode,
        };
    }

    private void AddStep(TextSpan place, OpaqueStep step)
    {
        _opaqueSteps.Add(step);
        Append(new SqlPiece("\n", place));
    }

    private void Append(SqlPiece piece)
    {
        var start = Length;
        Encoding.UTF8.GetBytes(piece.Text.Replace('\0', ' '), _sql);
        var sql = new TextSpan(start, Length);
        var isCopied = piece.IsVerbatim && sql.Length == piece.Source.Length;
        _mappings.Add(new Mapping(sql, piece.Source, isCopied ? MappingKind.Copied : MappingKind.Generated));
    }

    private void AddToSection(TextSpan statements, TransactionMode mode)
    {
        var continuesLast = _mayExtendSection && _sections[^1].Transaction == mode;
        if (continuesLast && _sectionBranch == Branch)
        {
            _sections[^1] = _sections[^1] with { Span = _sections[^1].Span with { End = statements.End } };
            return;
        }

        if (continuesLast && mode != TransactionMode.None)
        {
            _sections[^1] = _sections[^1] with { LeavesTransactionOpen = true };
        }

        _sections.Add(
            new ScriptSection(statements, mode)
            {
                IsConditional = Branch != Certain,
                Condition = Condition,
                Guard = Guard,
            }
        );
        _sectionBranch = Branch;
        _mayExtendSection = mode != TransactionMode.Implicit;
    }
}
