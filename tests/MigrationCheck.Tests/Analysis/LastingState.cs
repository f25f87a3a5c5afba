using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Tests.Analysis;

/// <summary>Writes out what a deploy leaves to later ones, so that two replays can be compared.</summary>
internal static class LastingState
{
    public static List<string> Of(Database database)
    {
        var catalog = database.Catalog;
        var tables = catalog.Schemas.SelectMany(schema => schema.Relations.Values).OfType<Table>();
        return
        [
            $"{catalog.Now}, last unknown write {database.LastUnknownWrite}",
            $"{database.Names.UnknownSteps} unknown steps",
            .. catalog.UnknownNamePrefixes.Select(prefix => $"unknown prefix {prefix}"),
            .. database.Names.Provided.Select(name => $"provided {name}"),
            .. tables.SelectMany(table => OfTable(database, table)),
        ];
    }

    private static IEnumerable<string> OfTable(Database database, Table table)
    {
        yield return $"table {table.FullName} {table.IsDoubtful} {table.HasUnknownParts}";
        foreach (var column in table.Columns)
        {
            var sequence = database.WriteLog.StandingOfSequence(column);
            yield return $"column {column.DisplayName} {column.Type} {sequence} backfilled {column.LastBackfill}";
        }

        foreach (var row in database.Rows.Seeds.Of(table))
        {
            var values = row.Values.Select(value => $"{value.Key.Name} = {value.Value.Value.Value}");
            yield return $"seed {table.FullName} {string.Join(", ", values)}";
        }
    }
}
