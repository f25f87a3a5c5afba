using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Outlines;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Projections;

/// <summary>Writes an UPDATE or DELETE as queries.</summary>
internal sealed class ChangeProjection
{
    private readonly Step _step;
    private readonly Table _table;
    private readonly DataOperation _write;
    private readonly WriteClauses _clauses;
    private readonly PieceReader _reader;
    private readonly RowScope _scope;

    // The rows of the other tables that match the row at hand, as "FROM ... WHERE ...". Null when there is no join.
    private readonly SqlPiece? _matches;

    // True in the rows that the statement writes. Null when it writes all.
    private readonly SqlPiece? _isPicked;

    public ChangeProjection(Step step, Table table, DataOperation write, WriteClauses clauses, PieceReader reader)
    {
        _step = step;
        _table = table;
        _write = write;
        _clauses = clauses;
        _reader = reader;
        _scope = new RowScope(write.Alias ?? write.Table.Name.Name, Read(clauses.With));

        var where = Read(clauses.Where);
        if (Read(write is Update ? clauses.From : clauses.Using) is { } others)
        {
            _matches = SqlPiece.Of(others, where ?? SqlPiece.Text("true"), (from, test) => $"FROM {from} WHERE {test}");
        }

        _isPicked = _matches?.Within(matches => $"EXISTS (SELECT 1 {matches})") ?? where;
    }

    public ProjectedWrite Onto(RowSet before)
    {
        var picked = _isPicked is null ? before : new FilteredRows(before, _scope, _isPicked);
        if (_write is Update update)
        {
            return Updated(update, before, picked);
        }

        // PostgreSQL plans NOT EXISTS as a join, which it does not do for IS NOT TRUE.
        var stays = _matches?.Within(matches => $"NOT EXISTS (SELECT 1 {matches})");
        stays ??= _isPicked?.Within(isPicked => $"({isPicked}) IS NOT TRUE") ?? SqlPiece.Text("false");
        return new ProjectedWrite(before, picked, After: new FilteredRows(before, _scope, stays));
    }

    private SqlPiece? Read(SqlText? clause) => clause is { } text ? _reader.Read(text) : null;

    private ProjectedWrite Updated(Update update, RowSet before, RowSet picked)
    {
        var values = new Dictionary<string, SqlPiece>();
        foreach (var assignment in update.Assignments)
        {
            var type = PieceReader.TypeOf(_step, Step.ColumnOf(_table, assignment.Column));
            values[assignment.Column] = FromMatch(assignment, Given(assignment).As(type));
        }

        foreach (var column in ProjectedWrite.SetByOthers(_table, Writes.Update))
        {
            values[column.Name] = SqlPiece.Unknown;
        }

        var afterwards = values.ToDictionary(entry => entry.Key, entry => WherePicked(entry.Key, entry.Value));
        return new ProjectedWrite(before, With(picked, values), After: With(before, afterwards))
        {
            Uncast = column => With(picked, new() { [column.Name] = Uncast(update, column) }),
            Changed = columns => With(new FilteredRows(picked, _scope, Differs(columns, values)), values),
        };
    }

    private ComputedRows With(RowSet rows, Dictionary<string, SqlPiece> values) => new(rows, _scope, values);

    private SqlPiece Given(Assignment assignment) =>
        assignment.Value is DefaultValue ? SqlPiece.Unknown : Read(_clauses.ValueOf(assignment)) ?? SqlPiece.Unknown;

    /// <summary>The assigned value without a cast around it: <c>code</c> for <c>SET id = code::uuid</c>.</summary>
    private SqlPiece Uncast(Update update, Column column)
    {
        if (update.Assignments.FirstOrDefault(assignment => assignment.Column == column.Name) is not { } found)
        {
            return SqlPiece.Unknown;
        }

        var given = Given(found);
        if (found.Value is Cast { Value: ColumnRef source } && given != SqlPiece.Unknown)
        {
            var name = Identifier.Quote(new QualifiedName(source.Qualifier, source.Name));
            return FromMatch(found, SqlPiece.Text(name) with { Reads = given.Reads });
        }

        return found.Value is Cast ? SqlPiece.Unknown : FromMatch(found, given);
    }

    /// <summary>A value that may come from the joined tables. PostgreSQL takes it from any one matching row.</summary>
    private SqlPiece FromMatch(Assignment assignment, SqlPiece value)
    {
        if (_matches is not { } matches || assignment.Value.WithoutCasts is Literal)
        {
            return value;
        }

        return new SqlPiece(Write, [.. value.Reads, .. matches.Reads]);

        string Write(QueryDraft draft)
        {
            var sql = value.Write(draft);
            return draft.IsStrict
                ? $"(SELECT DISTINCT {sql} {matches.Write(draft)})"
                : $"(SELECT {sql} {matches.Write(draft)} ORDER BY {sql} IS NULL DESC LIMIT 1)";
        }
    }

    private SqlPiece WherePicked(string column, SqlPiece value)
    {
        if (_isPicked is null)
        {
            return value;
        }

        var choice = SqlPiece.Of(_isPicked, value, (isPicked, given) => $"CASE WHEN {isPicked} THEN {given}");
        return SqlPiece.Of(choice, SqlPiece.Column(column), (start, old) => $"{start} ELSE {old} END");
    }

    private static SqlPiece Differs(IReadOnlyList<Column> columns, Dictionary<string, SqlPiece> values)
    {
        var tests = columns
            .Select(column => column.Name)
            .Where(values.ContainsKey)
            .Select(name => SqlPiece.Of(values[name], SqlPiece.Column(name), (a, b) => $"{a} IS DISTINCT FROM {b}"));
        return tests
            .DefaultIfEmpty(SqlPiece.Text("false"))
            .Aggregate((first, second) => SqlPiece.Of(first, second, (a, b) => $"{a} OR {b}"));
    }
}
