using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Outlines;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>
/// Decides from its parse tree whether a query may run on a live database. Parts of it come from a pull request, so
/// nothing is taken on trust from those who wrote it.
/// </summary>
internal sealed class QueryGate
{
    private const int MaxBytes = 100_000;
    private const int MaxGrowth = 256;
    private const int MaxPlanSize = 20_000;
    private const int MaxPaddedLength = 1000;

    // It is declared stable because some types are read by a setting. For the others it is as immutable as their cast.
    private const string InputTest = "pg_input_is_valid";

    private readonly SqlText _text;
    private readonly IReadOnlyList<LiveTable> _tables;

    private QueryGate(SqlText text, SqlOutline outline, IReadOnlyList<LiveTable> tables)
    {
        _text = text;
        _tables = tables;
        Outline = outline;
    }

    public SqlOutline Outline { get; }

    /// <summary>
    /// The query with the schema of each table and enum spelled out, as no search path will find them.
    /// </summary>
    public string QualifiedSql
    {
        get
        {
            var tables = Outline.Tables.Select(use => (use.Span, Quote(Named(use.Name))));
            var enums = Outline.Types.Where(IsEnum).Select(use => (use.Span, Quote(Named(use.Name))));
            return Replaced(tables.Concat(enums));
        }
    }

    private IEnumerable<LiveColumn> Columns => _tables.SelectMany(table => table.Columns);

    /// <param name="tables">The only tables that it may read.</param>
    /// <returns>Null when the text is not one statement of a moderate size.</returns>
    public static QueryGate? For(string query, IReadOnlyList<LiveTable> tables)
    {
        var text = SqlText.Of(query);
        return text.Span.Length <= MaxBytes && SqlOutline.Of(text) is { } outline
            ? new QueryGate(text, outline, tables)
            : null;
    }

    /// <summary>What the query uses that it may not; null when it may run.</summary>
    public string? Objection() =>
        UnlistedName()
        ?? UnlistedSyntax()
        ?? OtherTable()
        ?? OtherColumn()
        ?? UsersType()
        ?? Growth()
        ?? LargePlan()
        ?? SessionsTime()
        ?? Mutability();

    private static DeployedName Named(QualifiedName name) => new(name.Schema ?? Schema.Public, name.Name);

    private static string Quote(DeployedName name) => Identifier.Quote(new QualifiedName(name.Schema, name.Name));

    private static bool IsInputTest(FunctionUse use)
    {
        if (!AllowedSql.IsInCatalog(use.Name) || use is not { Name.Name: InputTest, LastText: { } typeName })
        {
            return false;
        }

        // The type is given as text, so it is read the way that a cast would read it.
        if (SqlOutline.Of(SqlText.Of($"SELECT NULL::{typeName}")) is not { Types: [var type], Functions: [] })
        {
            return false;
        }

        return AllowedSql.IsType(type.Name)
            && type.Name.Name != "bpchar"
            && SystemCatalog.Type(type.Name.Name) is { Input: Volatility.Immutable };
    }

    private bool IsEnum(TypeUse use) =>
        !AllowedSql.IsType(use.Name) && Columns.Any(column => column.Enum == Named(use.Name));

    private string? UnlistedName()
    {
        if (Outline.Functions.Find(use => !AllowedSql.IsFunction(use.Name) && !IsInputTest(use)) is { } function)
        {
            return $"the function {function.Name}()";
        }

        if (Outline.Types.Find(use => !AllowedSql.IsType(use.Name) && !IsEnum(use)) is { } type)
        {
            return $"a cast to {type.Name}";
        }

        var operators = Outline.Operators.Where(name => !AllowedSql.IsOperator(name));
        return operators.Select(name => $"the operator {name}").FirstOrDefault();
    }

    private string? UnlistedSyntax() =>
        Outline.Syntax.FirstOrDefault(key => !AllowedSql.IsSyntax(key)) switch
        {
            null => null,
            "limitCount" or "limitOffset" or "sortClause" => "LIMIT or ORDER BY",
            "over" => "a window function",
            "SQLValueFunction" => "a value of the session, such as CURRENT_DATE",
            var other => $"syntax that is not on the allow-list ({other})",
        };

    private string? OtherTable()
    {
        // Outside the scope of such a WITH query, its name would be that of a system table.
        if (Outline.CommonTables.FirstOrDefault(name => name.StartsWith("pg_", StringComparison.Ordinal)) is { } name)
        {
            return $"the name {name}";
        }

        var other = Outline.Tables.Find(use => !use.IsPlain || _tables.All(table => table.Name != Named(use.Name)));
        return other is null ? null : $"the table {other.Name}";
    }

    private string? OtherColumn()
    {
        foreach (var use in Outline.Columns)
        {
            if (use.Name is not { } name)
            {
                continue;
            }

            // Where users has no such column, users.to_json calls that function with the whole row.
            var mayBeCall = use.IsQualified && SystemCatalog.Functions(name).Any(function => TakesRow(name, function));
            var isColumn = Columns.Any(column => column.Name == name) || Outline.OwnColumns.Contains(name);
            if (mayBeCall || !isColumn)
            {
                return $"the name {name}, which is no column";
            }
        }

        return null;

        // Of the aggregates, those that collect rows matter. The others, such as count, are common names of columns.
        static bool TakesRow(string name, SystemFunction function) =>
            (function.Kind == FunctionKind.Function || name.Contains("_agg", StringComparison.Ordinal))
            && function.Arguments is [var first, ..]
            && (first == "record" || first.StartsWith("any", StringComparison.Ordinal));
    }

    /// <summary>
    /// A column of an extension's or a user's type has its own operators, and may only be tested for NULL.
    /// </summary>
    private string? UsersType()
    {
        var used = Columns.FirstOrDefault(column => column.BehavesAs is null && IsValueUsed(column));
        return used is null ? null : $"the values of {used.Name}, whose type is not built in";
    }

    private bool IsValueUsed(LiveColumn column) =>
        Outline.JoinColumns.Contains(column.Name)
        || Outline.Columns.Exists(use =>
            use.Name is null || (use.Name == column.Name && (column.IsRow || !use.IsOnlyTestedForNull))
        );

    private string? LargePlan() =>
        Outline.MeasurePlan() <= MaxPlanSize ? null : "so many nested values that planning it could use up the memory";

    private string? SessionsTime()
    {
        var ofColumns = Columns.Where(IsValueUsed).Select(column => column.BehavesAs).OfType<string>();
        var ofCasts = Outline.Types.Select(use => use.Name.Name);
        var ofFunctions = Outline.Functions.Select(use => use.Name.Name == "timezone" ? "timestamptz" : use.Name.Name);
        return TimeLiterals.DependOnSession(Outline.Texts, [.. ofColumns, .. ofCasts, .. ofFunctions])
            ? "a date or time that depends on the session's clock, time zone or date style"
            : null;
    }

    private string? Growth()
    {
        var padsToGreatLength = Outline.Types.Exists(use => use is { Name.Name: "bpchar", Length: > MaxPaddedLength });
        return Outline.Growth <= MaxGrowth && !padsToGreatLength ? null : "values that could grow very large";
    }

    /// <summary>
    /// The overloads of one name differ: adding an interval is immutable for a date, but not for a timestamptz.
    /// </summary>
    private string? Mutability()
    {
        var operations = ScriptParser.Parse(SqlText.Of(WithBuiltInsOnly())).SelectMany(parsed => parsed.Operations);
        if (operations.OfType<Select>().FirstOrDefault() is not { } select)
        {
            return "something that is no query";
        }

        var check = new TypeCheck(new Catalog());
        check.Statement(select);
        if (check.Volatility is { AtLeast: not Volatility.Immutable, Cause: var cause })
        {
            return $"{cause}, which is not immutable";
        }

        var isWorkedOut = check is { Volatility.IsExact: true, Problems: [], Suspicions: [] };
        return isWorkedOut ? null : "an expression whose types could not be worked out";
    }

    /// <summary>
    /// A query of the same types that needs no catalog. Each table is a row of NULLs, and each enum is text.
    /// </summary>
    private string WithBuiltInsOnly()
    {
        var tables = Outline.Tables.Select(use => (use.Span, RowOfNulls(use)));
        var enums = Outline.Types.Where(IsEnum).Select(use => (use.Span, "text"));

        // This function also takes two texts and gives a boolean.
        var inputTests = Outline.Functions.Where(IsInputTest).Select(use => (use.Span, "starts_with"));
        return Replaced(tables.Concat(enums).Concat(inputTests));
    }

    private string RowOfNulls(TableUse use)
    {
        var columns = _tables.First(table => table.Name == Named(use.Name)).Columns;
        var nulls = columns.Select(column => $"NULL::{column.BehavesAs ?? "text"} AS {Identifier.Quote(column.Name)}");
        var alias = use.HasAlias ? "" : $" AS {Identifier.Quote(use.Name.Name)}";
        return $"(SELECT {string.Join(", ", nulls)}){alias}";
    }

    private string Replaced(IEnumerable<(TextSpan Span, string Text)> replacements)
    {
        var sql = new StringBuilder();
        var rest = _text;
        foreach (var (span, text) in replacements.OrderBy(replacement => replacement.Span.Start))
        {
            // The spaces keep a name that was quoted from running into its neighbours.
            sql.Append(rest.Until(span.Start).ToString()).Append(' ').Append(text).Append(' ');
            rest = rest.From(span.End);
        }

        return sql.Append(rest.ToString()).ToString();
    }
}
