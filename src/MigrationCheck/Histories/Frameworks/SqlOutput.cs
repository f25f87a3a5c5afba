using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Frameworks.Editing;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>
/// Takes the SQL that a migration in code sends. What is sent in a branch that may not run becomes conditional, and a
/// statement with a <see cref="TextValue.Hole"/> becomes an unknown step.
/// </summary>
internal sealed class SqlOutput(SourceFile file, Evaluator code)
{
    private const string PartlyKnown = "SQL with a part that is only known when it runs";

    private readonly GeneratedScript _script = new(file.Text);

    /// <summary>How the statements from here on are run. It is <c>None</c> until a front end sets it.</summary>
    public TransactionMode Transaction
    {
        get => _script.Transaction;
        set => _script.Transaction = value;
    }

    /// <summary>Is told of all SQL and unknown steps, for a framework that asks the database what it has.</summary>
    public KnownSchema? Schema { get; set; }

    /// <summary>Ends the open transaction. The next statement begins another, unless the mode is <c>None</c>.</summary>
    public void Commit() => _script.Commit();

    /// <summary>Says that packages which are not read may make relations whose names start like this.</summary>
    public void NoteOutsideRelations(string prefix) => _script.OutsideNamePrefixes.Add(prefix);

    /// <summary>Says that the framework surely has no model with this table.</summary>
    public void NoteMissingModel(string table) => _script.TablesOfMissingModels.Add(table);

    /// <summary>Says that the model with this table surely has no field with this column.</summary>
    public void NoteMissingField(string table, string column) => _script.ColumnsOfMissingFields.Add((table, column));

    /// <summary>Lets fixes be written in the framework's own words.</summary>
    public void OfferEdits(AutocommitEditor editor) => _script.EditCode = editor.Edit;

    /// <summary>One statement that the framework writes for the code at this place, without its semicolon.</summary>
    public void Send(Place place, string sql) => SendPieces(place, TextValue.Plain(sql), isOneQuery: false);

    /// <summary>Any number of statements that the code holds as a string, sent as one query.</summary>
    public void SendRaw(Place place, Value sql)
    {
        if (sql.Resolved is TextValue text)
        {
            SendPieces(place, text, isOneQuery: true);
        }
        else
        {
            Unknown(place, "SQL that is only known when it runs", Reach.Everything);
        }
    }

    /// <summary>A step that cannot be read.</summary>
    /// <param name="reason">Completes "not analyzed: ...".</param>
    public void Unknown(Place place, string reason, Reach reach)
    {
        Schema?.NoteUnknown(reach);
        _script.AddUnknown(SpanOf(place), reason, reach);
    }

    public MigrationScript Build() => _script.Build(file.Comments);

    private static IEnumerable<TextValue> StatementsOf(TextValue sql)
    {
        var bytes = Encoding.UTF8.GetBytes(sql.ToString());
        var end = 0;
        var endInBytes = 0;
        foreach (var span in StatementSplitter.Split(bytes, new TextSpan(0, bytes.Length)))
        {
            var start = end + Encoding.UTF8.GetCharCount(bytes.AsSpan(endInBytes..span.Start));
            end = start + Encoding.UTF8.GetCharCount(span.Of(bytes));
            endInBytes = span.End;
            yield return sql.Slice(start, end);
        }
    }

    private void SendPieces(Place place, TextValue sql, bool isOneQuery)
    {
        code.Spend(1 + (sql.Length / 64));
        Schema?.NoteSent(sql.ToString(), code.Branches.IsCertain);
        _script.Branch = code.Branches.Current;
        _script.Guard = CurrentGuard();
        code.Precautions.NoteSent(sql.ToString());
        if (!TextValue.HasHole(sql.ToString()))
        {
            _script.Add(PiecesOf(place, sql), isOneQuery);
            return;
        }

        foreach (var statement in StatementsOf(sql))
        {
            var pieces = PiecesOf(place, statement);
            if (TextValue.HasHole(statement.ToString()))
            {
                _script.AddPartlyKnown(pieces[0].Source, PartlyKnown, statement.ToString());
            }
            else
            {
                _script.Add(pieces, isOneQuery: false);
            }
        }
    }

    private CodeGuard CurrentGuard()
    {
        var precautions = code.Precautions;
        if (code.Branches.IsCertain)
        {
            return CodeGuard.None;
        }

        var outlivesErrors = Transaction == TransactionMode.None || precautions.HasSavepoint;
        if (precautions.CatchesErrors && outlivesErrors)
        {
            return CodeGuard.Handler;
        }

        // An error tells its handler something about the schema too.
        if (precautions.HasAskedAboutSchema || precautions.IsInHandler)
        {
            return CodeGuard.KnowsSchema;
        }

        return precautions.CatchesErrors ? CodeGuard.FutileHandler : CodeGuard.Blind;
    }

    private List<SqlPiece> PiecesOf(Place place, TextValue sql) =>
        [
            .. sql.Pieces.Select(piece =>
                piece.Origin is { } origin && origin.File == file
                    ? new SqlPiece(piece.Text, origin.Span, piece.IsVerbatim)
                    : new SqlPiece(piece.Text, SpanOf(place))
            ),
        ];

    // Findings are reported in the migration, so what comes from another file points at the latest call here.
    private TextSpan SpanOf(Place place) => place.File == file ? place.Span : code.Place.Span;
}
