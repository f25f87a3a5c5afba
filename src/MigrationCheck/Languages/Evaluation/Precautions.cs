using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>Follows what the code has done to keep a statement from failing the migration.</summary>
internal sealed class Precautions
{
    private static readonly string[] QuestionWords = ["exist", "inspect", "introspect", "describe", "reflect"];
    private static readonly string[] QuestionStarts = ["has", "get", "show", "list", "find", "is", "check"];
    private static readonly string[] Things =
    [
        "table",
        "column",
        "index",
        "constraint",
        "key",
        "view",
        "enum",
        "type",
        "field",
    ];
    private static readonly string[] Listings =
    [
        .. "tables views columns indexes foreignkeys checkconstraints datasources primarykey".Split(' '),
        .. "columnnames columnshash columninfo attributenames tablenames constraintnames".Split(' '),
    ];

    private static readonly string[] CatalogNames = ["information_schema", "pg_", "to_reg"];

    /// <summary>The code has asked about the schema, and the answer is not known.</summary>
    public bool HasAskedAboutSchema { get; private set; }

    /// <summary>The code has set a savepoint, so a transaction may outlive an error.</summary>
    public bool HasSavepoint { get; set; }

    /// <summary>The code in hand is in a block whose errors are caught.</summary>
    public bool CatchesErrors { get; set; }

    /// <summary>The code in hand only runs after an error.</summary>
    public bool IsInHandler { get; set; }

    /// <summary>Goes by the name, since every framework and many projects have such functions of their own.</summary>
    public void NoteCall(CallForm call, Value result)
    {
        if (
            HasAskedAboutSchema
            || call.IsStatement
            || result is not (SymbolicValue or HostValue or MapValue or ListValue)
        )
        {
            return;
        }

        var name = (call.Callee as MemberForm)?.Name ?? (call.Callee as NameForm)?.Name ?? "";
        HasAskedAboutSchema = SoundsLikeSchemaQuestion(name.Replace("_", "").TrimEnd('?').ToLowerInvariant());
    }

    public void NoteSent(string sql)
    {
        HasAskedAboutSchema |= CatalogNames.Any(name => sql.Contains(name, StringComparison.OrdinalIgnoreCase));
        HasSavepoint |= sql.Contains("SAVEPOINT", StringComparison.OrdinalIgnoreCase);
    }

    // Such as has_table, getColumns, index_exists? and columns. A plain exists? asks about rows.
    private static bool SoundsLikeSchemaQuestion(string name)
    {
        if (Listings.Contains(name) || (name != "exists" && QuestionWords.Any(name.Contains)))
        {
            return true;
        }

        return QuestionStarts.Any(start => name.StartsWith(start, StringComparison.Ordinal))
            && Things.Any(name.Contains);
    }
}
