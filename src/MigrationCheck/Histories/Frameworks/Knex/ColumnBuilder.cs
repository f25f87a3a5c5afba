using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>What <c>table.string("name")</c> and its like give.</summary>
/// <param name="definition">That call.</param>
internal sealed class ColumnBuilder(KnexFrontEnd knex, TableBuilder table, ChainCall definition)
    : HostValue("table.column()")
{
    private readonly int _branch = knex.Code.Branches.Current;
    private ForeignKey? _foreignKey;

    public ChainCall Definition => definition;

    public Place Place { get; private set; } = definition.Place;

    public bool IsCertain { get; } = table.IsCertain;

    public bool IsIncrements => definition.Name.EndsWith("increments", StringComparison.OrdinalIgnoreCase);

    public Value Name => IsIncrements && definition[0].IsNull ? Of("id") : definition[0];

    public bool HasUnknownPart { get; set; }

    public bool IsRequired { get; set; }

    /// <summary>As SQL.</summary>
    public string? Default { get; set; }

    public Value? Comment { get; private set; }

    /// <summary>The last call of each method such as <c>checkPositive</c>.</summary>
    public OrderedDictionary<string, ChainCall> Checks { get; } = [];

    /// <summary>The options of <c>alter</c>. Null for a new column.</summary>
    public MapValue? Alteration { get; private set; }

    public override Value Call(Invocation call)
    {
        var given = ChainCall.Of(call);
        var continuesChain = call.Place.Span.Start == Place.Span.Start;
        Place = continuesChain ? call.Place : Place;
        if (TryAddKey(given, call))
        {
            return this;
        }

        var isKnown = TryModify(given);
        HasUnknownPart |= !isKnown || knex.Code.Branches.Current != _branch;
        return this;
    }

    private bool TryAddKey(ChainCall given, Invocation call)
    {
        if (given.Name is "index" or "primary" or "unique")
        {
            if (!IsIncrements)
            {
                var onTable = given with { Arguments = new Arguments([Name, .. given.All]) };
                table.Changes.Add(new TableChange(onTable, table.IsCertain));
            }

            return true;
        }

        if (given.Name == "references")
        {
            _foreignKey = table.AddForeignKey(given with { Arguments = new Arguments(Name) });
        }

        return _foreignKey?.Call(call) is not null;
    }

    private bool TryModify(ChainCall call)
    {
        switch (call.Name)
        {
            case "notNullable" or "notNull":
                IsRequired = true;
                return true;
            case "nullable":
                IsRequired = call[0].AsBool == false;
                return !call[0].IsUnknown;
            case "defaultTo" or "defaultsTo" or "default":
                Default = DefaultOf(call[0]);
                return true;
            case "comment":
                Comment = call[0];
                return true;
            case "alter":
                Alteration = call[0].AsMap ?? new MapValue { IsPartial = call[0].IsUnknown };
                return true;
            case "checkPositive" or "checkNegative" or "checkIn" or "checkNotIn":
            case "checkBetween" or "checkLength" or "checkRegex":
                Checks[call.Name] = call;
                return true;
            default:
                // These mean nothing on PostgreSQL.
                return call.Name is "unsigned" or "first" or "after" or "collate" or "queryContext";
        }
    }

    private string DefaultOf(Value value)
    {
        var isJson = definition.Name is "json" or "jsonb";
        return value.Resolved switch
        {
            // Knex then writes the keyword alone.
            NullValue when value == Undefined => "",
            NullValue => "null",
            Thenable raw => raw.AsPart(),
            SymbolicValue => TextValue.Hole,
            _ when definition.Name is "boolean" or "bool" => IsTrue(value) ? "'1'" : "'0'",
            ListValue or MapValue when isJson => Json(value),
            MapValue => "'[object Object]'",
            _ => Quoted(Text(value)),
        };
    }

    private static bool IsTrue(Value value) =>
        value.AsString != "false" && BuilderFrontEnd.Flag(value, fallback: false) == true;
}
