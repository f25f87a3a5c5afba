using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>A <c>Column(...)</c>. Its <c>default=</c> lives only in Python, and never reaches the database.</summary>
internal sealed class SaColumn
{
    private static readonly string[] Attachments =
    [
        "ForeignKey",
        "CheckConstraint",
        "Computed",
        "Identity",
        "Sequence",
        "DefaultClause",
        "FetchedValue",
    ];

    private readonly Arguments _arguments;

    public SaColumn(Invocation call)
    {
        _arguments = call.Arguments;
        Name = Sa.NameOf(call);
        var written = _arguments.Positional.Find(argument =>
            argument.AsString is null && Sa.IsCall(argument, Attachments) is null
        );
        Type = SaTypes.Read(_arguments["type_"] ?? written);
    }

    public string Name { get; }

    public SaType Type { get; }

    public bool IsPrimaryKey => _arguments["primary_key"]?.AsBool == true;

    public bool IsUnique => _arguments["unique"]?.AsBool == true;

    public bool IsIndexed => _arguments["index"]?.AsBool == true;

    public Value? Comment => Sa.Given(_arguments["comment"]);

    public IEnumerable<Invocation> ForeignKeys => Attached("ForeignKey");

    public IEnumerable<Invocation> Checks => Attached("CheckConstraint");

    private Value? ServerDefault
    {
        get
        {
            var given = Sa.Given(_arguments["server_default"]) ?? Attached("DefaultClause").FirstOrDefault();
            return Sa.IsCall(given, "FetchedValue", "Identity", "Computed") is null ? given : null;
        }
    }

    /// <summary>The clause for an <c>Identity(...)</c>.</summary>
    public static string IdentityOf(Invocation identity)
    {
        var options = identity.Arguments;
        var settings =
            Setting("INCREMENT BY", "increment")
            + Setting("START WITH", "start")
            + Setting("MINVALUE", "minvalue")
            + Setting("MAXVALUE", "maxvalue")
            + Setting("CACHE", "cache")
            + Sa.If(options["cycle"], " CYCLE");
        var when = options[0, "always"]?.AsBool == true ? "ALWAYS" : "BY DEFAULT";
        return $"GENERATED {when} AS IDENTITY" + (settings == "" ? "" : $" ({settings.Trim()})");

        string Setting(string keywords, string option) =>
            Sa.Given(options[option]) is { } value ? $" {keywords} {SaExpressions.Of(value)}" : "";
    }

    /// <summary>Whether SQLAlchemy numbers it, given that it is in the primary key.</summary>
    public bool IsSerial(bool isWholeKey, bool hasForeignKey)
    {
        var hasOwnSource =
            Attached("Identity").Any() || Attached("Sequence").Any() || Sa.Given(_arguments["default"]) is not null;
        if (Type.Serial is null || hasOwnSource)
        {
            return false;
        }

        var setting = _arguments["autoincrement"];
        var foreignKeyRulesOut = hasForeignKey && setting?.AsString != "ignore_fk";
        return setting?.AsBool ?? (isWholeKey && !foreignKeyRulesOut && ServerDefault is null);
    }

    /// <summary>The column as CREATE TABLE and ADD COLUMN write it, without its constraints.</summary>
    public string Definition(bool isInKey, bool isSerial)
    {
        var sql = $"{Sa.Quote(Name)} {(isSerial ? Type.Serial : Type.Sql)}";
        if (!isSerial && ServerDefault is { } serverDefault)
        {
            sql += $" DEFAULT {SaExpressions.Of(serverDefault)}";
        }

        if (Attached("Computed").FirstOrDefault() is { } computed)
        {
            var storage = computed.Arguments[1, "persisted"]?.AsBool == false ? "VIRTUAL" : "STORED";
            sql += $" GENERATED ALWAYS AS ({SaExpressions.OfClause(computed.Arguments[0, "sqltext"])}) {storage}";
        }

        if (Attached("Identity").FirstOrDefault() is { } identity)
        {
            return $"{sql} {IdentityOf(identity)}";
        }

        var nullable = Sa.Given(_arguments["nullable"]);
        var isRequired = nullable is null ? Value.Of(isInKey) : Value.Of(!nullable.AsBool);
        return sql + Sa.If(_arguments.IsPartial ? Value.Unknown : isRequired, " NOT NULL");
    }

    private IEnumerable<Invocation> Attached(string kind) =>
        _arguments.All.Select(argument => Sa.IsCall(argument, kind)).OfType<Invocation>();
}
