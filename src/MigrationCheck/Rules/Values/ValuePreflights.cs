using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Preflight;
using MigrationCheck.Rules.Values.Walking;

namespace MigrationCheck.Rules.Values;

/// <summary>Writes the preflight queries that look for a value that does not fit.</summary>
internal static class ValuePreflights
{
    private const int FirstVersionWithInputIsValid = 16;

    // An entry may take 2,704 bytes. This leaves room for its header and for padding.
    private const int SafeEntryBytes = 2600;

    // No value of a type with a fixed size is larger.
    private const int FixedBytes = 64;

    /// <summary>Asks whether a value is refused by one of the parts of a statement that fail in the same way.</summary>
    public static PreflightQuery? IsRefused(Step step, IEnumerable<Failure> alike) =>
        PreflightQuery.AnyOf(alike.Select(failure => IsRefused(step, failure)));

    /// <summary>Asks whether a row is so large that its index entry could be, if compression gains nothing.</summary>
    public static PreflightQuery? MayBeTooLarge(Step step, Table table, IndexDefinition index)
    {
        var names = index.Keys.Select(key => key.Column).Concat(index.Include).ToList();
        var columns = names.Select(name => name is null ? null : table.FindColumn(name)).OfType<Column>().ToList();
        if (columns.Count < names.Count)
        {
            return null;
        }

        var size = string.Join(" + ", columns.Select(LargestSize));
        return Preflights.OnlyClearing(Preflights.AnyRow(step, table, columns, $"{size} > {SafeEntryBytes}"));
    }

    private static string LargestSize(Column column) =>
        column.Type?.Base switch
        {
            { IsText: true } or { IsArray: false, Name: "bytea" } => $"coalesce(octet_length({column.SqlName}), 0) + 8",

            // In [1, 1], each element takes 3 bytes as text and up to 15 as jsonb.
            { IsArray: false, Name: "jsonb" } => $"coalesce(octet_length({column.SqlName}::text), 0) * 5 + 32",
            { IsInteger: true } or { Enum: not null } => $"{FixedBytes}",
            { IsArray: false, Name: "uuid" or "bool" or "date" or "timestamp" or "timestamptz" } => $"{FixedBytes}",
            _ => $"coalesce(pg_column_size({column.SqlName}), 0)",
        };

    private static PreflightQuery? IsRefused(Step step, Failure failure)
    {
        var canRun = !failure.Refusal.NeedsInputTest || step.Database.PostgresVersion >= FirstVersionWithInputIsValid;
        if (!canRun || failure.Refusal.IsRefusedSql is not { } isRefused)
        {
            return null;
        }

        if (failure.WholeColumn is { } column)
        {
            var query = Preflights.AnyRow(step, column.Table, [column], isRefused(column.SqlName));
            return ReadsEveryRow(step, column.Table) ? query : Preflights.OnlyClearing(query);
        }

        if (step is not { Operation: DataOperation write, Table: { } table } || failure.Target is not { } target)
        {
            return null;
        }

        if (target.Table != table || !FailsOnlyInLastCast(step, write, target))
        {
            return null;
        }

        var values = step.Database.Deploy.Projection.WriteOf(step, table, write).Uncast(target);
        return Preflights.Ask(step, Preflights.AnyOf(values, table, [target], isRefused(target.SqlName)));
    }

    private static bool ReadsEveryRow(Step step, Table table) =>
        step.Operation switch
        {
            Update update => step.Table == table && update is { Where: null, From: [] } && IsDirect(update),
            Insert { Source: { From: [FromTable], Where: null, DropsRows: false, With: [] } query, With: [] } =>
                query.Outputs.All(output => !HasSubquery(output.Value)),
            _ => false,
        };

    private static bool IsDirect(Update update) => update.Assignments.All(assignment => !HasSubquery(assignment.Value));

    private static bool HasSubquery(Expr value) => value.Flatten().Exists(part => part is Subquery);

    /// <summary>Whether the only conversion on a value's way into the column is the one to the column's type.</summary>
    private static bool FailsOnlyInLastCast(Step step, DataOperation write, Column target)
    {
        var value = write switch
        {
            Update update => update.Assignments.FirstOrDefault(assignment => assignment.Column == target.Name)?.Value,
            Insert { Source: { } query } insert when query.Outputs.All(output => output.Value is not Star) => query
                .Outputs.ElementAtOrDefault(InsertedRows.TargetColumns(target.Table, insert).ToList().IndexOf(target))
                ?.Value,
            _ => null,
        };
        if (write is Update && value is Cast { Value: ColumnRef } cast)
        {
            var type = step.Catalog.Resolve(cast.Type);
            return !type.IsText && type.ToString() == target.Type?.ToString();
        }

        return value is not null && value.Flatten().TrueForAll(part => IsFreeOfCasts(step, part));
    }

    private static bool IsFreeOfCasts(Step step, Expr part) =>
        part switch
        {
            Cast or Subquery => false,
            Call call => step.Catalog.FindRoutines(call.Function).Count == 0,
            _ => true,
        };
}
