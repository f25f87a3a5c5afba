using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>Writes CREATE TABLE and ALTER TABLE. Each part points at the line of its own call.</summary>
internal sealed class TableWriter(KyselyFrontEnd kysely, Chain chain)
{
    private const string Timing = "deferrable notDeferrable initiallyDeferred initiallyImmediate";
    private const string KeyOptions = $"{Timing} onDelete onUpdate nullsNotDistinct";

    private const string ColumnOptions =
        "ifNotExists modifyFront generatedAlwaysAs stored generatedAlwaysAsIdentity generatedByDefaultAsIdentity "
        + "defaultTo notNull unique nullsNotDistinct primaryKey references onDelete onUpdate check modifyEnd "
        + "autoIncrement unsigned";

    private readonly Expressions _inline = new(kysely, isInline: true);

    private ChainCall Opening => chain.Calls[0];

    private string Table => kysely.QuoteIn(chain.Schema, Opening[0]);

    public TextValue Create()
    {
        var columns = chain.Calls.Where(call => call.Name == "addColumn").Select(call => At(call, Column(call)));
        var constraints = chain.Calls.Where(IsConstraint).Select(call => At(call, Constraint(call, Options(call))));
        var query = chain.Last("as");
        var start = Words(
            "create",
            Fragments(chain, "modifyFront"),
            chain.If("temporary", "temporary"),
            "table",
            chain.If("ifNotExists", "if not exists"),
            Table,
            query is null ? "(" : null
        );
        var end = Words(
            query is null ? ")" : null,
            chain.Last("onCommit") is { } action ? $"on commit {Text(action[0])}" : null,
            Fragments(chain, "modifyEnd"),
            query is null ? null : $"as {_inline.Statement(query[0])}",
            chain.HoleUnlessOnly(
                "addColumn addPrimaryKeyConstraint addUniqueConstraint addCheckConstraint addForeignKeyConstraint "
                    + "modifyFront modifyEnd temporary ifNotExists onCommit as",
                skipped: 1
            )
        );
        return new TextValue([
            new TextPiece($"{start} ", Opening.Place),
            .. WithCommas([.. columns, .. constraints]),
            new TextPiece($" {end}", Opening.Place),
        ]);
    }

    public TextValue Alter()
    {
        var calls = chain.Calls.Skip(1).ToList();
        var start = new TextPiece($"alter table {Table} ", Opening.Place);
        if (calls is [var first, ..] && (IsConstraint(first) || first.Name == "dropConstraint"))
        {
            return new TextValue([start, At(first, ConstraintAction(first, calls[1..]))]);
        }

        return new TextValue([start, .. WithCommas(calls.ConvertAll(call => At(call, Action(call))))]);
    }

    private static TextPiece At(ChainCall call, string sql) => new(sql, call.OwnPlace);

    private static bool IsConstraint(ChainCall call) =>
        call.Name
            is "addPrimaryKeyConstraint"
                or "addUniqueConstraint"
                or "addCheckConstraint"
                or "addForeignKeyConstraint";

    private static string? Actions(Chain options) =>
        Words(
            options.Last("onDelete") is { } onDelete ? $"on delete {Text(onDelete[0])}" : null,
            options.Last("onUpdate") is { } onUpdate ? $"on update {Text(onUpdate[0])}" : null
        );

    private string Name(Value name) => kysely.QuoteOne(Text(name));

    private string Fragments(Chain options, string method) =>
        Words(options.Calls.Where(call => call.Name == method).Select(call => _inline.Statement(call[0])));

    /// <summary>What the callback at the end of a call has built.</summary>
    private Chain Options(ChainCall call)
    {
        var position = call.Name == "addForeignKeyConstraint" ? 4 : 2;
        return call.Has(position) ? Built(call[position]) : new Chain(kysely);
    }

    private Chain Built(Value callback) =>
        _inline.Built(callback) as Chain
        ?? new Chain(kysely).Then(new ChainCall(TextValue.Hole, new Arguments(), Opening.Place));

    private string Action(ChainCall call) =>
        call.Name switch
        {
            "addColumn" => $"add column {Column(call)}",
            "dropColumn" when call.Has(1) => DropColumn(call, Built(call[1])),
            "dropColumn" => $"drop column {Name(call[0])}",
            "renameColumn" => $"rename column {Name(call[0])} to {Name(call[1])}",
            "alterColumn" => $"alter column {Name(call[0])} {Alteration(Built(call[1]))}",
            "renameTo" => $"rename to {Name(call[0])}",
            "setSchema" => $"set schema {Name(call[0])}",
            "renameConstraint" => $"rename constraint {Name(call[0])} to {Name(call[1])}",
            _ => TextValue.Hole,
        };

    private string DropColumn(ChainCall call, Chain options) =>
        Words("drop column", options.If("ifExists", "if exists"), Name(call[0]), options.HoleUnlessOnly("ifExists"));

    private string Alteration(Chain alteration) =>
        alteration.Calls switch
        {
            [{ Name: "setDataType" } call] => $"type {_inline.Type(call[0])}",
            [{ Name: "setDefault" } call] => $"set default {_inline.Operand(call[0])}",
            [{ Name: "dropDefault" }] => "drop default",
            [{ Name: "setNotNull" }] => "set not null",
            [{ Name: "dropNotNull" }] => "drop not null",
            _ => TextValue.Hole,
        };

    /// <param name="later">The calls after it, which are further options.</param>
    private string ConstraintAction(ChainCall call, List<ChainCall> later)
    {
        var options = later.Aggregate(Options(call), (built, next) => built.Then(next));
        if (IsConstraint(call))
        {
            return $"add {Constraint(call, options)}";
        }

        return Words(
            "drop constraint",
            options.If("ifExists", "if exists"),
            Name(call[0]),
            options.If("cascade", "cascade"),
            options.HoleUnlessOnly("ifExists cascade restrict")
        );
    }

    private string Constraint(ChainCall call, Chain options)
    {
        var body = call.Name switch
        {
            "addCheckConstraint" => $"check ({_inline.Operand(call[1])})",
            "addPrimaryKeyConstraint" => $"primary key {Columns(call[1])}",
            "addUniqueConstraint" => Words(
                "unique",
                options.If("nullsNotDistinct", "nulls not distinct"),
                Columns(call[1])
            ),
            _ =>
                $"foreign key {Columns(call[1])} references {kysely.QuoteIn(chain.Schema, call[2])} {Columns(call[3])}",
        };
        return Words(
            $"constraint {Name(call[0])} {body}",
            Actions(options),
            options.If("deferrable", "deferrable"),
            options.If("initiallyDeferred", "initially deferred"),
            options.HoleUnlessOnly(KeyOptions)
        );
    }

    private string Columns(Value names) => $"({Commas(_inline.References(names))})";

    private string Column(ChainCall call)
    {
        var options = Options(call);
        return Words(
            options.If("ifNotExists", "if not exists"),
            Name(call[0]),
            _inline.Type(call[1]),
            options.If("unsigned", "unsigned"),
            Fragments(options, "modifyFront"),
            options.Last("generatedAlwaysAs") is { } source
                ? $"generated always as ({_inline.Operand(source[0])})"
                : null,
            options.If("stored", "stored"),
            options.If("generatedAlwaysAsIdentity", "generated always as identity"),
            options.If("generatedByDefaultAsIdentity", "generated by default as identity"),
            options.Last("defaultTo") is { } value ? $"default {_inline.Operand(value[0])}" : null,
            options.If("notNull", "not null"),
            options.If("unique", "unique"),
            options.If("nullsNotDistinct", "nulls not distinct"),
            options.If("primaryKey", "primary key"),
            options.If("autoIncrement", "auto_increment"),
            options.Last("references") is { } target ? Words(References(Text(target[0])), Actions(options)) : null,
            options.Last("check") is { } check ? $"check ({_inline.Operand(check[0])})" : null,
            Fragments(options, "modifyEnd"),
            options.HoleUnlessOnly(ColumnOptions)
        );
    }

    /// <param name="target">Such as <c>shops.id</c>.</param>
    private string References(string target)
    {
        var dot = target.LastIndexOf('.');
        if (dot < 0)
        {
            return TextValue.Hole;
        }

        var table = kysely.QuoteIn(chain.Schema, Value.Of(target[..dot]));
        return $"references {table} ({kysely.QuoteOne(target[(dot + 1)..])})";
    }
}
