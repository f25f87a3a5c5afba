using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using static MigrationCheck.Corpus.Mutations.MutantEditor;

namespace MigrationCheck.Corpus.Mutations;

/// <summary>
/// Makes the mistakes that people make, in one real migration. PostgreSQL decides whether the result fails.
/// Each public method returns the mutant's statements, or null when the migration has nothing to break that way.
/// </summary>
/// <param name="nextSteps">The statements of the migration after this one.</param>
internal sealed class Mutator(MutantEditor editor, IReadOnlyList<Step> nextSteps, Catalog catalog)
{
    // The first two words of a statement are nearly always keywords, as in ALTER TABLE.
    private const int LeadingKeywords = 2;

    // REFERENCES, a schema, a dot, a table and a parenthesis.
    private const int WordsBeforeReferencedColumn = 5;

    private IEnumerable<PgTable> Tables => catalog.Tables.Where(table => table.Columns.Count > 0);

    public IEnumerable<string>? LoseToken() => editor.ReplaceWord((_, _) => true, _ => "");

    public IEnumerable<string>? MisspellKeyword() =>
        editor.ReplaceWord((_, position) => position < LeadingKeywords, Misspell);

    public IEnumerable<string>? MisspellTable() => editor.ReplaceWord(NamesTable, Misspell);

    public IEnumerable<string>? MisspellColumn() => editor.ReplaceWord(NamesColumn, Misspell);

    public IEnumerable<string>? MisspellConstraintOrIndex() => editor.ReplaceWord(NamesConstraintOrIndex, Misspell);

    public IEnumerable<string>? MisspellReference() => editor.ReplaceWord(NamesReferenced, Misspell);

    public IEnumerable<string>? MisspellRenamed() => editor.ReplaceWord(NamesRenamed, Misspell);

    public IEnumerable<string>? LeaveOutCascade() => editor.ReplaceWord(IsCascadeOfDrop, _ => "");

    public IEnumerable<string>? BuildIndexConcurrently() =>
        editor.ReplaceWord(IsIndexKeyword, keyword => $"{keyword} CONCURRENTLY");

    public IEnumerable<string>? LeaveOutStatement() => editor.LeaveOut(_ => true);

    public IEnumerable<string>? LeaveOutDrop() => editor.LeaveOut(step => step.Has("drop"));

    /// <summary>Gives the next migration, to be run as if this one had never been merged.</summary>
    public IEnumerable<string>? SkipToNextMigration() =>
        nextSteps.Count == 0 ? null : nextSteps.Select(step => step.Sql);

    public IEnumerable<string>? RepeatStatement()
    {
        if (editor.Pick(editor.Steps) is not { } chosen)
        {
            return null;
        }

        return editor.Steps.SelectMany(step => Enumerable.Repeat(step.Sql, step == chosen ? 2 : 1));
    }

    public IEnumerable<string>? DropColumn()
    {
        // Few columns have dependents, so two times in three we take one that a foreign key references.
        var candidates = editor.OneTimeIn(3) ? AllColumns() : ReferencedColumns();
        if (editor.Pick(candidates) is not { } chosen)
        {
            return null;
        }

        return editor.Append($"ALTER TABLE {chosen.Table.QuotedName} DROP COLUMN {chosen.Column.QuotedName}");
    }

    public IEnumerable<string>? DropRelation()
    {
        if (editor.Pick(catalog.Relations) is not { } relation)
        {
            return null;
        }

        var kind = relation.Kind switch
        {
            'v' => "VIEW",
            'm' => "MATERIALIZED VIEW",
            _ => "TABLE",
        };
        return editor.Append($"DROP {kind} {relation.QuotedName}");
    }

    public IEnumerable<string>? DropIndex()
    {
        var names = Tables.SelectMany(table => table.Indexes.Select(index => Sql.Name(table.Schema, index.Name)));
        return editor.Pick(names) is { } name ? editor.Append($"DROP INDEX {name}") : null;
    }

    public IEnumerable<string>? RenameToTakenName()
    {
        if (editor.Pick(Tables) is not { } table)
        {
            return null;
        }

        var renamesTable = editor.OneTimeIn(2);
        if (renamesTable)
        {
            var otherTable = editor.Pick(Tables)!;
            return editor.Append($"ALTER TABLE {table.QuotedName} RENAME TO {Sql.Name(otherTable.Name)}");
        }

        var column = editor.Pick(table.Columns)!;
        var otherColumn = editor.Pick(table.Columns)!;
        return editor.Append($"ALTER TABLE {table.QuotedName} RENAME {column.QuotedName} TO {otherColumn.QuotedName}");
    }

    public IEnumerable<string>? Vacuum() =>
        editor.Pick(Tables) is { } table ? editor.Append($"VACUUM {table.QuotedName}") : null;

    public IEnumerable<string>? UseNewEnumValue()
    {
        var candidates = AllColumns().Where(candidate => candidate.Column is { Type.IsEnum: true, IsGenerated: false });
        if (editor.Pick(candidates) is not { } chosen)
        {
            return null;
        }

        return editor.Append(
            $"ALTER TYPE {chosen.Column.TypeName} ADD VALUE 'brand_new';\n"
                + $"ALTER TABLE {chosen.Table.QuotedName} ALTER {chosen.Column.QuotedName} SET DEFAULT 'brand_new'"
        );
    }

    private static bool IsCascadeOfDrop(Step step, int position) =>
        step.WordAt(position) == "cascade" && step.Has("drop") && !step.Has("references");

    private static bool IsIndexKeyword(Step step, int position) =>
        step.CreatesIndex && step.WordAt(position) == "index";

    /// <summary>Whether the word is <c>users</c> or <c>id</c> in <c>REFERENCES public.users (id)</c>.</summary>
    private static bool NamesReferenced(Step step, int position)
    {
        var isSchema = step.WordAt(position + 1) == ".";
        if (!step.Words[position].IsName || isSchema)
        {
            return false;
        }

        var start = Math.Max(0, position - WordsBeforeReferencedColumn);
        var wordsBefore = step.Words[start..position].ConvertAll(word => word.Text);
        var isTable = wordsBefore is [.., "references"] or [.., "references", _, "."];
        var isColumn = wordsBefore is [.., "references", _, "("] or ["references", _, ".", _, "("];
        return isTable || isColumn;
    }

    /// <summary>Whether the word is <c>old</c> in <c>RENAME old TO new</c> or in <c>old RENAME TO new</c>.</summary>
    private static bool NamesRenamed(Step step, int position)
    {
        if (!step.IsRename || !step.Words[position].IsName || step.WordAt(position) == "rename")
        {
            return false;
        }

        var nextWord = step.WordAt(position + 1);
        return nextWord == "to" || (nextWord == "rename" && step.WordAt(position + 2) == "to");
    }

    private bool NamesTable(Step step, int position) =>
        step.Words[position] is { IsName: true, Name: var name } && Tables.Any(table => table.Name == name);

    private bool NamesColumn(Step step, int position) =>
        step.Words[position] is { IsName: true, Name: var name }
        && Tables.Any(table => table.Column(name) is not null && step.Mentions(table.Name));

    private bool NamesConstraintOrIndex(Step step, int position) =>
        step.Words[position] is { IsName: true, Name: var name }
        && Tables.Any(table =>
            table.Constraints.Exists(constraint => constraint.Name == name)
            || table.Indexes.Exists(index => index.Name == name)
        );

    private IEnumerable<TableColumn> AllColumns() =>
        Tables.SelectMany(table => table.Columns.Select(column => new TableColumn(table, column)));

    private IEnumerable<TableColumn> ReferencedColumns()
    {
        foreach (var foreignKey in Tables.SelectMany(table => table.ForeignKeys))
        {
            if (catalog.Find(foreignKey.ReferencedTable) is { } parent)
            {
                yield return new TableColumn(parent, parent.Column(foreignKey.ReferencedColumns[0]));
            }
        }
    }
}
