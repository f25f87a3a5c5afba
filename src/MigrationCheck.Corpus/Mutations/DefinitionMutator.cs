using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using static MigrationCheck.Corpus.Mutations.MutantEditor;

namespace MigrationCheck.Corpus.Mutations;

/// <summary>
/// Makes mistakes with types, routines, policies, triggers and options. As with <see cref="Mutator"/>, PostgreSQL
/// decides whether the result fails, and some of the choices here are harmless on purpose.
/// </summary>
/// <param name="routines">The names of the routines that exist before the migration.</param>
internal sealed class DefinitionMutator(MutantEditor editor, Catalog catalog, Lazy<HashSet<string>> routines)
{
    private static readonly string[] CommonTypes =
    [
        "text",
        "varchar",
        "integer",
        "bigint",
        "boolean",
        "uuid",
        "jsonb",
        "timestamptz",
    ];

    private static readonly string[] KeyTypes = ["text", "bigint", "uuid"];

    private static readonly string[] Defaults = ["0", "false", "now()", "gen_random_uuid()", "'none'", "''"];

    private static readonly string[] Options =
    [
        "fill_factor = 70",
        "autovacuum_enable = false",
        "fillfactor = 5",
        "fillfactor = 70",
    ];

    private IEnumerable<PgTable> Tables => catalog.Tables.Where(table => table.Columns.Count > 0);

    private IEnumerable<TableColumn> Columns =>
        Tables.SelectMany(table => table.Columns.Select(column => new TableColumn(table, column)));

    private IEnumerable<TableColumn> WritableColumns =>
        Columns.Where(candidate => candidate.Column is { IsGenerated: false, IsIdentity: false });

    public IEnumerable<string>? MisspellType() => editor.ReplaceWord(NamesType, Misspell);

    public IEnumerable<string>? MisspellFunction() => editor.ReplaceWord(NamesUsedFunction, Misspell);

    public IEnumerable<string>? MisspellSchema() => editor.ReplaceWord(NamesSchema, Misspell);

    public IEnumerable<string>? MisspellPolicyOrTrigger() => editor.ReplaceWord(NamesPolicyOrTrigger, Misspell);

    public IEnumerable<string>? MisspellLabel() => editor.ReplaceWord(IsLabel, label => $"{label[..^1]}x'");

    public IEnumerable<string>? ChangeResult() =>
        editor.ReplaceWord(IsResultOfReplaced, type => type is "bigint" or "BIGINT" ? "text" : "bigint");

    public IEnumerable<string>? RenameParameter() => editor.ReplaceWord(IsFirstParameterOfReplaced, Misspell);

    public IEnumerable<string>? PrependViewColumn() =>
        editor.ReplaceWord(IsSelectOfReplacedView, keyword => $"{keyword} 1 AS brand_new,");

    public IEnumerable<string>? BreakBody()
    {
        var candidates = editor.Steps.Where(step => step.Has("plpgsql") || step.StartsWith("do")).SelectMany(BodyMarks);
        return editor.Pick(candidates) is { } chosen ? editor.Replace(chosen, "") : null;
    }

    public IEnumerable<string>? DropType() =>
        editor.Pick(catalog.Enums) is { } type ? editor.Append($"DROP TYPE {Sql.Name(type.Schema, type.Name)}") : null;

    public IEnumerable<string>? DropTriggerFunction()
    {
        var names = editor.Steps.Select(FunctionOfTrigger).OfType<string>();
        return editor.Pick(names) is { } name ? editor.Append($"DROP FUNCTION {name}()") : null;
    }

    public IEnumerable<string>? AddForeignKeyOfAnyType()
    {
        if (editor.Pick(Columns.Where(IsWholeKey)) is not { } key)
        {
            return null;
        }

        return editor.Append(
            $"ALTER TABLE {editor.Pick(Tables)!.QuotedName} ADD brand_new {editor.Pick(KeyTypes)} "
                + $"REFERENCES {key.Table.QuotedName} ({key.Column.QuotedName})"
        );
    }

    public IEnumerable<string>? SetDefaultOfAnyType() =>
        AppendFor(WritableColumns, (table, column) =>
            $"ALTER TABLE {table} ALTER {column} SET DEFAULT {editor.Pick(Defaults)}"
        );

    /// <summary>Two of the three forms are immutable on a <c>timestamp</c>, and none on a <c>timestamptz</c>.</summary>
    public IEnumerable<string>? IndexTimeExpression()
    {
        string Definition(string column) =>
            editor.Pick([
                $"(({column}::date))",
                $"(date_trunc('day', {column}))",
                $"({column}) WHERE {column} > now()",
            ])!;

        var times = Columns.Where(candidate => candidate.Column.Type.Name is "timestamp" or "timestamptz");
        return AppendFor(times, (table, column) => $"CREATE INDEX ON {table} {Definition(column)}");
    }

    public IEnumerable<string>? SetOption() =>
        editor.Pick(Tables) is { } table
            ? editor.Append($"ALTER TABLE {table.QuotedName} SET ({editor.Pick(Options)})")
            : null;

    public IEnumerable<string>? DropNotNullOfKey() =>
        AppendFor(Columns.Where(IsWholeKey), (table, column) => $"ALTER TABLE {table} ALTER {column} DROP NOT NULL");

    public IEnumerable<string>? UpsertOnAnyColumn() =>
        AppendFor(WritableColumns, (table, column) =>
            $"INSERT INTO {table} ({column}) SELECT {column} FROM {table} WHERE false "
            + $"ON CONFLICT ({column}) DO NOTHING"
        );

    private static bool IsWholeKey(TableColumn candidate) =>
        candidate.Table.Constraints.Exists(key =>
            key is { IsPrimaryOrUnique: true, Columns.Length: 1 } && key.Includes(candidate.Column)
        );

    /// <summary>The word before a name, or before its schema: <c>function</c> in <c>FUNCTION public.f()</c>.</summary>
    private static string? WordBeforeName(Step step, int position) =>
        step.WordAt(position - 1) == "." ? step.WordAt(position - 3) : step.WordAt(position - 1);

    private static bool NamesUsedFunction(Step step, int position)
    {
        if (!step.Words[position].IsName || step.WordAt(position + 1) != "(")
        {
            return false;
        }

        var isDefinition = step.StartsWith("create") && !step.Has("execute");
        var before = WordBeforeName(step, position);
        return before is "default" || (before is "function" or "procedure" && !isDefinition);
    }

    private static bool NamesPolicyOrTrigger(Step step, int position) =>
        step.WordAt(0) is "alter" or "drop" or "comment"
        && step.WordAt(position - 1) is "policy" or "trigger"
        && step.WordAt(position + 1) == "on";

    private static bool IsSelectOfReplacedView(Step step, int position) =>
        step.StartsWith("create", "or", "replace", "view")
        && step.WordAt(position) == "select"
        && position == step.IndexOf("as") + 1
        && step.WordAt(position + 1) != "distinct";

    private static string? FunctionOfTrigger(Step step)
    {
        var execute = step.IndexOf("execute");
        if (!step.StartsWith("create") || !step.Has("trigger") || execute < 0)
        {
            return null;
        }

        var name = step.Words.Skip(execute + 2).TakeWhile(word => word.Text != "(");
        return string.Concat(name.Select(word => word.Text));
    }

    /// <summary>The semicolons, and the words THEN, LOOP and END, in the statement's dollar-quoted body.</summary>
    private static List<WordPlace> BodyMarks(Step step)
    {
        var marks = new List<WordPlace>();
        foreach (var body in step.Words.Where(word => word.Token.Kind == TokenKind.DollarString))
        {
            var quoted = body.Token.Span.Of(step.Script.Sql);
            var quoteLength = quoted[1..].IndexOf((byte)'$') + 2;
            var inside = new TextSpan(body.Token.Start + quoteLength, body.Token.End - quoteLength);
            var words = new Step(step.Script, inside).Words.Where(word =>
                word.Text is ";" or "then" or "loop" or "end"
            );
            marks.AddRange(words.Select(word => new WordPlace(step, word.Token.Span)));
        }

        return marks;
    }

    private bool NamesType(Step step, int position)
    {
        var word = step.Words[position];
        var isType = CommonTypes.Contains(word.Text) || catalog.Enums.Any(type => type.Name == word.Name);
        return word.IsName && isType;
    }

    private bool NamesSchema(Step step, int position) =>
        step.WordAt(position + 1) == "." && catalog.Relations.Any(table => table.Schema == step.Words[position].Name);

    private bool IsLabel(Step step, int position)
    {
        var token = step.Words[position].Token;
        if (token.Kind != TokenKind.String || step.Has("enum"))
        {
            return false;
        }

        var text = step.Script.Text(token.Span).Trim('\'');
        return catalog.Enums.Any(type => type.Labels.Contains(text));
    }

    private bool ReplacesFunction(Step step)
    {
        var parenthesis = step.IndexOf("(");
        return step.StartsWith("create", "or", "replace", "function")
            && parenthesis > 0
            && routines.Value.Contains(step.Words[parenthesis - 1].Name);
    }

    private bool IsResultOfReplaced(Step step, int position)
    {
        var isOneWord = step.WordAt(position + 1) is "as" or "language" or "security" or "stable" or "immutable";
        return step.WordAt(position - 1) == "returns" && isOneWord && ReplacesFunction(step);
    }

    private bool IsFirstParameterOfReplaced(Step step, int position)
    {
        if (step.WordAt(position - 1) != "(" || position != step.IndexOf("(") + 1 || !ReplacesFunction(step))
        {
            return false;
        }

        var isMode = step.WordAt(position) is "in" or "out" or "inout" or "variadic";
        return step.Words[position].IsName && step.Words[position + 1].IsName && !isMode;
    }

    /// <param name="statement">Makes the statement from the quoted names of the table and the column.</param>
    private IEnumerable<string>? AppendFor(
        IEnumerable<TableColumn> candidates,
        Func<string, string, string> statement
    ) =>
        editor.Pick(candidates) is { } chosen
            ? editor.Append(statement(chosen.Table.QuotedName, chosen.Column.QuotedName))
            : null;
}
