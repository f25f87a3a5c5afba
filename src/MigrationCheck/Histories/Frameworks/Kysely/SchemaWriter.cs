using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>Turns a chain that begins with <c>db.schema</c> into its one statement.</summary>
internal sealed class SchemaWriter(KyselyFrontEnd kysely, Chain chain)
{
    private readonly Expressions _inline = new(kysely, isInline: true);

    private ChainCall Opening => chain.Calls[0];

    private string Name => kysely.QuoteIn(chain.Schema, Opening[0]);

    private string? IfExists => chain.If("ifExists", "if exists");

    private string? IfNotExists => chain.If("ifNotExists", "if not exists");

    public TextValue Write()
    {
        if (chain.Calls.Count == 0)
        {
            return TextValue.Missing;
        }

        return Opening.Name switch
        {
            "createTable" => new TableWriter(kysely, chain).Create(),
            "alterTable" => new TableWriter(kysely, chain).Alter(),
            _ => new TextValue([new TextPiece(Statement(), Opening.Place)]),
        };
    }

    private string Statement() =>
        Opening.Name switch
        {
            "dropTable" => Drop("table", Name),
            "dropIndex" => Drop("index", Name),
            "dropType" => Drop("type", Commas(Items(Opening[0]).Select(type => kysely.QuoteIn(chain.Schema, type)))),
            "dropView" => Drop(Words(chain.If("materialized", "materialized"), "view"), Name),
            "dropSchema" => Drop("schema", kysely.QuoteOne(Text(Opening[0]))),
            "createSchema" => Words(
                "create schema",
                IfNotExists,
                kysely.QuoteOne(Text(Opening[0])),
                Only("ifNotExists")
            ),
            "createType" => Words("create type", Name, Labels(), Only("asEnum")),
            "createIndex" => CreateIndex(),
            "createView" => CreateView(),
            "refreshMaterializedView" => Words(
                "refresh materialized view",
                chain.If("concurrently", "concurrently"),
                Name,
                chain.If("withNoData", "with no data"),
                Only("concurrently withData withNoData")
            ),
            _ => TextValue.Hole,
        };

    private string? Only(string methods) => chain.HoleUnlessOnly(methods, skipped: 1);

    private string Drop(string kind, string name) =>
        Words("drop", kind, IfExists, name, chain.If("cascade", "cascade"), Only("ifExists cascade materialized"));

    private string? Labels() =>
        chain.Last("asEnum") is { } labels ? $"as enum ({Commas(Items(labels[0]).Select(Inline))})" : null;

    private string CreateIndex()
    {
        var keys = chain.Calls.Where(call => call.Name is "column" or "columns" or "expression");
        var conditions = chain.Calls.Where(call => call.Name == "where").Select(_inline.Condition);
        return Words(
            "create",
            chain.If("unique", "unique"),
            "index",
            IfNotExists,
            kysely.QuoteOne(Text(Opening[0])),
            chain.Last("on") is { } table ? $"on {kysely.QuoteIn(chain.Schema, table[0])}" : null,
            chain.Last("using") is { } method ? $"using {Text(method[0])}" : null,
            $"({Commas(keys.SelectMany(call => Items(call[0])).Select(_inline.Ordered))})",
            chain.If("nullsNotDistinct", "nulls not distinct"),
            Clause("where", string.Join(" and ", conditions)),
            Only("unique ifNotExists on using column columns expression nullsNotDistinct where")
        );
    }

    private string CreateView() =>
        Words(
            "create",
            chain.If("orReplace", "or replace"),
            chain.If("materialized", "materialized"),
            chain.If("temporary", "temporary"),
            "view",
            IfNotExists,
            Name,
            chain.Last("columns") is { } columns ? $"({Commas(_inline.References(columns[0]))})" : null,
            chain.Last("as") is { } query ? $"as {_inline.Statement(query[0])}" : null,
            Only("orReplace materialized temporary ifNotExists columns as")
        );
}
