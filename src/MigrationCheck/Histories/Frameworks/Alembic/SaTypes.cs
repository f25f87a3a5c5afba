using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>A type as PostgreSQL's dialect writes it.</summary>
internal sealed record SaType(string Sql)
{
    public static SaType Unknown { get; } = new(MigrationScript.UnknownType);

    /// <summary>What it becomes as an automatic key. Null for a type that is not an integer.</summary>
    public string? Serial { get; init; }

    /// <summary>The enum that it is, or is an array of.</summary>
    public SaEnum? Enum { get; init; }
}

/// <param name="Labels">Each as a SQL literal.</param>
/// <param name="ComesWithTable"><c>create_table</c> creates the type.</param>
internal sealed record SaEnum(TableName Name, IReadOnlyList<string> Labels, bool ComesWithTable)
{
    public string Create => $"CREATE TYPE {Name} AS ENUM ({string.Join(", ", Labels)})";
}

/// <summary>Reads the types of SQLAlchemy, of its common add-ons, and those that a project builds on them.</summary>
internal static class SaTypes
{
    private const int MaxDepth = 8;

    /// <summary>Types that are written as their own name.</summary>
    private static readonly HashSet<string> Plain =
    [
        .. "BOOLEAN DATE REAL BYTEA JSON JSONB UUID INET CIDR MACADDR MACADDR8 MONEY OID REGCLASS REGCONFIG".Split(' '),
        .. "TSVECTOR TSQUERY HSTORE CITEXT JSONPATH INT4RANGE INT8RANGE NUMRANGE DATERANGE TSRANGE TSTZRANGE".Split(
            ' '
        ),
        .. "INT4MULTIRANGE INT8MULTIRANGE NUMMULTIRANGE DATEMULTIRANGE TSMULTIRANGE TSTZMULTIRANGE".Split(' '),
    ];

    public static SaType Read(Value? type, int depth = 0)
    {
        var found = type?.Resolved switch
        {
            _ when depth > MaxDepth => null,
            Invocation { Name: "with_variant" } variant => OfVariant(variant, depth + 1),
            Invocation { Name: "as_mutable" } mutable => Read(mutable.Arguments[0], depth + 1),
            Invocation call => OfClass(call.Callee, call.Arguments, depth + 1),
            ObjectValue instance => OfClass(instance.Class, instance.BaseArguments, depth + 1),
            { } other => OfClass(other, new Arguments(), depth + 1),
            null => null,
        };
        return found ?? SaType.Unknown;
    }

    private static SaType OfVariant(Invocation variant, int depth)
    {
        var isForPostgres = variant.Arguments.All.Any(dialect => dialect.AsString == "postgresql");
        return Read(isForPostgres ? variant.Arguments[0, "type_"] : variant.Receiver, depth);
    }

    private static SaType? OfClass(Value type, Arguments arguments, int depth) =>
        type.Resolved switch
        {
            _ when depth > MaxDepth => null,
            ClassValue own => OfOwnClass(own, arguments, depth + 1),
            Reference named when IsOfSqlAlchemy(named) => OfCore(named.Name.ToUpperInvariant(), arguments, depth),
            Reference named => OfAddOn(named, arguments),
            _ => null,
        };

    private static bool IsOfSqlAlchemy(Reference type) =>
        type.Path.StartsWith("sqlalchemy.", StringComparison.Ordinal) || !type.IsImported;

    // A TypeDecorator passes its arguments on to its impl.
    private static SaType? OfOwnClass(ClassValue type, Arguments arguments, int depth)
    {
        if (type.Find("load_dialect_impl") is not null || type.Find("get_col_spec") is not null)
        {
            return null;
        }

        var basis = type.Find("impl") ?? type.ForeignBases.FirstOrDefault();
        return basis?.Resolved is Invocation or ObjectValue or null
            ? Read(basis, depth)
            : OfClass(basis, arguments, depth);
    }

    private static SaType? OfCore(string name, Arguments arguments, int depth) =>
        name switch
        {
            "INTEGER" or "INT" => new SaType("INTEGER") { Serial = "SERIAL" },
            "BIGINTEGER" or "BIGINT" => new SaType("BIGINT") { Serial = "BIGSERIAL" },
            "SMALLINTEGER" or "SMALLINT" => new SaType("SMALLINT") { Serial = "SMALLSERIAL" },
            "STRING" or "UNICODE" or "VARCHAR" => Collated(Sized("VARCHAR", arguments[0, "length"]), arguments),
            "CHAR" or "NCHAR" => Collated(Sized("CHAR", arguments[0, "length"]), arguments),
            "TEXT" or "UNICODETEXT" => Collated(Sized("TEXT", arguments[0, "length"]), arguments),
            "NUMERIC" or "DECIMAL" => Sized("NUMERIC", arguments[0, "precision"], arguments[1, "scale"]),
            "FLOAT" => Sized("FLOAT", arguments[0, "precision"]),
            "DOUBLE" or "DOUBLE_PRECISION" => new SaType("DOUBLE PRECISION"),
            "DATETIME" or "TIMESTAMP" => Timed("TIMESTAMP", arguments),
            "TIME" => Timed("TIME", arguments),
            "INTERVAL" => Sized(
                $"INTERVAL{Sa.Clause("", arguments["fields"])}",
                arguments["precision"] ?? arguments["second_precision"]
            ),
            "LARGEBINARY" or "BINARY" or "PICKLETYPE" => new SaType("BYTEA"),
            "BIT" => Sized($"BIT{Sa.If(arguments[1, "varying"], " VARYING")}", arguments[0, "length"]),
            "ARRAY" => ArrayOf(Read(arguments[0, "item_type"], depth)),
            "ENUM" => OfEnum(arguments),
            _ => Plain.Contains(name) ? new SaType(name) : null,
        };

    private static SaType? OfAddOn(Reference type, Arguments arguments) =>
        (type.Path.Split('.')[0], type.Name) switch
        {
            ("sqlmodel", "AutoString") => Sized("VARCHAR", arguments[0, "length"]),
            ("sqlmodel" or "fastapi_users_db_sqlalchemy", "GUID") => new SaType("UUID"),
            ("citext", "CIText") => new SaType("CITEXT"),
            ("pgvector", "Vector" or "VECTOR") => Sized("VECTOR", arguments[0, "dim"]),
            ("sqlalchemy_utils", "TSVectorType") => new SaType("TSVECTOR"),
            ("sqlalchemy_utils", "JSONType") => new SaType("JSON"),
            ("sqlalchemy_utils", "URLType") => new SaType("TEXT"),
            ("sqlalchemy_utils", "UUIDType") when arguments[1, "native"] is null => new SaType("UUID"),
            _ => null,
        };

    // With a size that is not known, it is another type than the one without a size.
    private static SaType Sized(string name, params Value?[] sizes)
    {
        var given = sizes.TakeWhile(size => Sa.Given(size) is not null).Select(size => size!.AsInteger).ToList();
        if (given.Contains(null))
        {
            return SaType.Unknown;
        }

        return new SaType(given.Count == 0 ? name : $"{name}({string.Join(", ", given)})");
    }

    private static SaType Collated(SaType type, Arguments arguments) =>
        arguments[1, "collation"]?.AsString is { } collation
            ? new SaType($"{type.Sql} COLLATE {Sa.Quote(collation)}")
            : type;

    private static SaType Timed(string name, Arguments arguments)
    {
        var zone = Sa.Given(arguments[0, "timezone"]);
        var sized = Sized(name, arguments[1, "precision"]);
        if (zone is { IsUnknown: true } || sized == SaType.Unknown)
        {
            return SaType.Unknown;
        }

        return new SaType($"{sized.Sql} {(zone is null || zone.AsBool == false ? "WITHOUT" : "WITH")} TIME ZONE");
    }

    private static SaType ArrayOf(SaType item)
    {
        var parts = item.Sql.Split(" COLLATE ");
        var sql = string.Join(" COLLATE ", [$"{parts[0]}[]", .. parts.Skip(1)]);
        return item == SaType.Unknown ? item : new SaType(sql) { Enum = item.Enum };
    }

    private static SaType? OfEnum(Arguments arguments)
    {
        // Of a Python enum, the names are stored, and the type is named after the class.
        var pythonEnum = arguments.Positional is [{ Resolved: ClassValue own }] ? own : null;
        var labels = pythonEnum is null
            ? arguments.Positional.ConvertAll(label => label.AsString)
            : MembersOf(pythonEnum);
        if (arguments["values_callable"] is not null)
        {
            labels = [null];
        }

        if (arguments["native_enum"]?.AsBool == false)
        {
            var longest = labels.Contains(null) ? Value.Unknown : Value.Of(labels.Max(label => label?.Length));
            return Sized("VARCHAR", arguments["length"] ?? longest);
        }

        if ((arguments["name"]?.AsString ?? pythonEnum?.Name.ToLowerInvariant()) is not { } typeName)
        {
            return null;
        }

        var name = TableName.Of(Value.Of(typeName), arguments["schema"]);
        var literals = labels.ConvertAll(label => Identifier.QuoteLiteral(label ?? TextValue.Hole));
        var comesWithTable = arguments["create_type"]?.AsBool != false;
        return new SaType(name.ToString()) { Enum = new SaEnum(name, literals, comesWithTable) };
    }

    private static List<string?> MembersOf(ClassValue type) =>
        [
            .. type
                .Members.Names.Where(member => char.IsLetter(member.Key[0]) && member.Value is not FunctionValue)
                .Select(member => member.Key),
        ];
}
