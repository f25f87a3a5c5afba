using System.Text;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Outlines;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Projections;

/// <summary>
/// Turns parts of a migration's statement into pieces that mean the same before the deploy. Each table that a part
/// names is replaced by its rows as they are at that statement.
/// </summary>
/// <param name="table">The table whose rows the statement works on, if any.</param>
internal sealed class PieceReader(Step step, SqlOutline outline, Table? table)
{
    // These are volatile, but change nothing.
    private static readonly string[] ReadOnlyFunctions =
    [
        "clock_timestamp",
        "gen_random_uuid",
        "random",
        "uuid_generate_v4",
    ];

    /// <summary>An expression that stands alone, such as a default or a USING clause.</summary>
    public static SqlPiece Expression(Step step, WrittenExpr expression, Table table)
    {
        if (expression.Tree is Literal)
        {
            return SqlPiece.Text(expression.Text.ToString());
        }

        const string Select = "SELECT ";
        var query = SqlText.Of(Select + expression.Text);
        return SqlOutline.Of(query) is { } outline
            ? new PieceReader(step, outline, table).Read(query.From(Select.Length))
            : SqlPiece.Unknown;
    }

    /// <summary>How a query before the deploy names a type; null when it cannot.</summary>
    public static string? Spell(Step step, SqlType? written)
    {
        // A domain's checks are another finding's matter, so its values are those of its base type.
        var type = written?.Base;
        return type?.Definition is { } definition && !IsAsDeployed(step, definition) ? null : type?.ToString();
    }

    /// <summary>
    /// How a query names the type of a column. With a collation, its values would compare differently.
    /// </summary>
    public static string? TypeOf(Step step, Column column) =>
        column.Collation is null ? Spell(step, column.Type) : null;

    public SqlPiece Read(SqlText part)
    {
        var columns = outline.Columns.FindAll(column => part.Span.Contains(column.Offset));
        var names = columns.Select(column => column.Name).OfType<string>().Concat(outline.JoinColumns).ToList();
        if (!MeansTheSameBeforeDeploy(part) || names.Exists(IsVariable))
        {
            return SqlPiece.Unknown;
        }

        var sources = outline
            .Tables.Where(use => part.Span.Contains(use.Span.Start))
            .OrderBy(use => use.Span.Start)
            .Select(use => (use, source: SourceFor(use)))
            .ToList();
        return new SqlPiece(Write, [.. names.Where(name => table?.FindColumn(name) is not null)]);

        string Write(QueryDraft draft)
        {
            draft.CommonTables.UnionWith(outline.CommonTables);
            var sql = new StringBuilder();
            var rest = part;
            foreach (var (use, source) in sources)
            {
                sql.Append(rest.Until(use.Span.Start).ToString()).Append(source.Write(draft));
                rest = rest.From(use.Span.End);
            }

            return sql.Append(rest.ToString()).ToString();
        }
    }

    private static bool IsAsDeployed(Step step, UserType type)
    {
        var deploy = step.Database.Deploy;
        var hasNewLabel = deploy.AddedLabels.Any(added => added.Type == type);
        return !step.Catalog.IsNew(type) && !deploy.WasRenamed(type) && !hasNewLabel;
    }

    private bool IsVariable(string name) =>
        step.Frame.Variables is { } variables && (variables.ContainsKey(name) || step.Frame.Records.Count > 0);

    private bool MeansTheSameBeforeDeploy(SqlText part)
    {
        var functions = outline.Functions.Where(use => part.Span.Contains(use.Span.Start));
        var types = outline.Types.Where(use => part.Span.Contains(use.Span.Start));
        return !outline.Syntax.Contains("isNatural")
            && functions.All(use => OnlyReads(use.Name))
            && types.All(use => step.Catalog.FindType(use.Name) is not { } type || IsAsDeployed(step, type));
    }

    private bool OnlyReads(QualifiedName function)
    {
        if (step.Catalog.FindRoutines(function) is { Count: > 0 } routines)
        {
            var isRedefined = step.Database.Deploy.Projection.HasDefined(function.Name);
            return !isRedefined && routines.All(routine => !routine.Definition.IsVolatile);
        }

        var overloads = SystemCatalog.Functions(function.Name);
        var isStable = overloads.Count > 0 && overloads.All(overload => overload.Volatility != Volatility.Volatile);
        return isStable || ReadOnlyFunctions.Contains(function.Name);
    }

    /// <summary>What takes the place of a table's name.</summary>
    private SqlPiece SourceFor(TableUse use)
    {
        if (!use.IsPlain || step.Catalog.FindTable(use.Name) is not { } source)
        {
            return SqlPiece.Unknown;
        }

        var rows = step.Database.Deploy.Projection.RowsOf(step, source);
        var columns = ColumnsNeededFrom(source, rows);
        return new SqlPiece(
            draft => use.HasAlias ? draft.Source(rows, columns) : draft.From(rows, columns, use.Name.Name),
            Reads: []
        );
    }

    /// <summary>Every name in the statement that may be one of the table's columns.</summary>
    private List<string> ColumnsNeededFrom(Table source, RowSet rows)
    {
        var names = outline.Columns.Select(column => column.Name).Concat(outline.JoinColumns).ToHashSet();
        var needsAll = names.Contains(null) && rows is not DeployedRows;
        return [.. source.Columns.Select(column => column.Name).Where(name => needsAll || names.Contains(name))];
    }
}
