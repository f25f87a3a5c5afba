using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>A change to a table other than a column's definition, such as an index or a rename.</summary>
/// <param name="IsCertain">False when the callback asks for it in a branch that may not run.</param>
internal sealed record TableChange(ChainCall Call, bool IsCertain)
{
    public ForeignKey? ForeignKey { get; init; }
}

/// <summary>What the callback of <c>createTable</c> or <c>alterTable</c> gets. It only collects the calls.</summary>
/// <param name="opening">The call of the schema builder.</param>
internal sealed class TableBuilder(KnexFrontEnd knex, ChainCall opening) : HostValue("table")
{
    private readonly int _branch = knex.Code.Branches.Current;

    public ChainCall Opening => opening;

    public string? Schema { get; set; }

    public bool IsNew => opening.Name.StartsWith("create", StringComparison.Ordinal);

    public List<ColumnBuilder> Columns { get; } = [];

    public List<TableChange> Changes { get; } = [];

    /// <summary>Whether the code in hand runs whenever the callback does.</summary>
    public bool IsCertain => knex.Code.Branches.Current == _branch;

    public override Value Call(Invocation call)
    {
        var given = ChainCall.Of(call);
        if (ColumnTypes.IsMethod(given.Name))
        {
            return AddColumn(given);
        }

        switch (given.Name)
        {
            case "foreign":
                return AddForeignKey(given);
            case "timestamps":
                AddTimestamps(given);
                break;
            case "queryContext":
                break;
            default:
                Changes.Add(new TableChange(given, IsCertain));
                break;
        }

        return this;
    }

    public ForeignKey AddForeignKey(ChainCall call)
    {
        var key = new ForeignKey(call[0]) { KeyName = call[1] };
        Changes.Add(new TableChange(call with { Name = "foreign" }, IsCertain) { ForeignKey = key });
        return key;
    }

    private ColumnBuilder AddColumn(ChainCall call)
    {
        var column = new ColumnBuilder(knex, this, call);
        Columns.Add(column);
        return column;
    }

    private void AddTimestamps(ChainCall call)
    {
        var options = call[0].AsMap;
        var defaultsToNow = BuilderFrontEnd.Flag(options?.Read("defaultToNow") ?? call[1], fallback: false);
        var usesCamelCase = BuilderFrontEnd.Flag(options?.Read("useCamelCase") ?? call[2], fallback: false);
        string[] names = usesCamelCase == true ? ["createdAt", "updatedAt"] : ["created_at", "updated_at"];
        foreach (var name in names)
        {
            var column = AddColumn(new ChainCall("timestamp", new Arguments(Of(name)), call.Place));
            column.HasUnknownPart = defaultsToNow is null || usesCamelCase is null;
            column.IsRequired = defaultsToNow == true;
            column.Default = defaultsToNow == true ? "CURRENT_TIMESTAMP" : null;
        }
    }
}

/// <summary>What <c>table.foreign</c> gives.</summary>
internal sealed class ForeignKey(Value columns) : HostValue("table.foreign()")
{
    public Value Columns => columns;

    public Value KeyName { get; set; } = Undefined;

    /// <summary>Knex makes no key while this is missing.</summary>
    public Value? Table { get; private set; }

    public Value? References { get; private set; }

    /// <summary>Such as <c>on delete cascade</c>, by the method that asked for it.</summary>
    public Dictionary<string, string> Options { get; } = [];

    public override Value? Call(Invocation call)
    {
        var first = ChainCall.Of(call)[0];
        switch (call.Name)
        {
            case "references":
                SetReferences(first);
                return this;
            case "inTable" or "on":
                Table = first;
                return this;
            case "withKeyName":
                KeyName = first;
                return this;
            case "onUpdate" or "onDelete" or "deferrable":
                Options[call.Name] = first.IsNull ? "" : Text(first);
                return this;
            default:
                return null;
        }
    }

    private void SetReferences(Value target)
    {
        References = target;
        if (Text(target).Split('.') is [var table, var column, ..] && target.AsList is null)
        {
            Table = TextValue.Plain(table);
            References = TextValue.Plain(column);
        }
        else if (target.IsUnknown)
        {
            Table ??= Unknown;
        }
    }
}
