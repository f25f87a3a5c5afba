namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>How Liquibase writes a <c>defaultValue</c>, which depends on the column's type.</summary>
internal enum TypeFamily
{
    /// <summary>Numbers and UUIDs, whose default is sent as it is written.</summary>
    Unquoted,
    Text,
    LongText,
    Boolean,
    Timestamp,

    /// <summary>A type that Liquibase does not know, and passes on.</summary>
    Foreign,
}

/// <summary>The PostgreSQL type that Liquibase makes of a type in a changelog.</summary>
/// <param name="Sql">Spelt as Liquibase spells it, because <c>modifySql</c> may search for it.</param>
internal sealed record ColumnType(string Sql, TypeFamily Family)
{
    private const string JdbcPrefix = "java.sql.types.";
    private const string NoLimit = "2147483647";
    private const int MaxPrecision = 1000;

    /// <summary>The type is written as <c>serial</c> or the like, which makes an identity in a new table.</summary>
    public bool IsSerial { get; private init; }

    public static ColumnType Of(string definition)
    {
        var written = WrittenType.Parse(definition);
        var name = written.Name.ToLowerInvariant();
        name = name.StartsWith(JdbcPrefix, StringComparison.Ordinal) ? name[JdbcPrefix.Length..] : name;
        return Integer(name, written)
            ?? OtherNumber(name, written)
            ?? Textual(name, written)
            ?? Temporal(name, written)
            ?? Other(name, written);
    }

    private static ColumnType? Integer(string name, WrittenType written)
    {
        var sql = name switch
        {
            "int" or "integer" or "int4" or "serial" or "serial4" or "java.lang.integer" => "INTEGER",
            "bigint" or "int8" or "integer8" or "bigserial" or "serial8" => "BIGINT",
            "java.lang.long" or "java.math.biginteger" => "BIGINT",
            "smallint" or "int2" or "smallserial" or "tinyint" => "SMALLINT",
            _ => null,
        };
        if (sql is null)
        {
            return null;
        }

        var isIdentity = written.Suffix.Equals("identity", StringComparison.OrdinalIgnoreCase);
        var keepsSuffix = sql == "BIGINT" && !isIdentity;
        return new ColumnType(keepsSuffix ? written.WithSuffix(sql) : sql, TypeFamily.Unquoted)
        {
            IsSerial = isIdentity || name.Contains("serial", StringComparison.Ordinal),
        };
    }

    private static ColumnType? OtherNumber(string name, WrittenType written)
    {
        var isTooPrecise =
            written.Parameters is [var first, ..] && int.TryParse(first, out var size) && size > MaxPrecision;
        var sql = name switch
        {
            "number" or "numeric" => isTooPrecise ? "numeric" : written.WithParameters("numeric"),
            "decimal" or "java.math.bigdecimal" => written.WithSuffix(written.WithParameters("DECIMAL")),
            "currency" or "money" or "smallmoney" => "DECIMAL",
            "double" or "java.lang.double" => "DOUBLE PRECISION",
            "real" when written.Is("real") => "REAL",
            "float" or "real" or "java.lang.float" => written.WithSuffix(written.WithParameters("FLOAT")),
            _ => null,
        };
        return sql is null ? null : new ColumnType(sql, TypeFamily.Unquoted);
    }

    private static ColumnType? Textual(string name, WrittenType written) =>
        name switch
        {
            "varchar" or "varchar2" or "character varying" or "java.lang.string" => Sized("VARCHAR", written),
            "char" or "character" or "bpchar" => Sized("CHAR", written),
            "nchar" or "nchar2" => Sized("NCHAR", written),
            "nvarchar" or "nvarchar2" or "national" => new(written.WithParameters("VARCHAR"), TypeFamily.Text),
            "text" or "tinytext" or "mediumtext" or "longtext" or "ntext" or "clob" or "nclob" => LongText(),
            "longvarchar" or "longnvarchar" or "long varchar" or "long nvarchar" => LongText(),
            _ => null,
        };

    private static ColumnType LongText() => new("TEXT", TypeFamily.LongText);

    // Oracle's units, as in varchar(20 CHAR), are left out.
    private static ColumnType Sized(string sqlName, WrittenType written)
    {
        var length = written.Parameters.FirstOrDefault()?.Split(' ')[0];
        var sql = length switch
        {
            null => written.WithSuffix(sqlName),
            NoLimit => "CHARACTER VARYING",
            _ => written.WithSuffix($"{sqlName}({length})"),
        };
        return new ColumnType(sql, TypeFamily.Text);
    }

    private static ColumnType? Temporal(string name, WrittenType written)
    {
        var hasZone = written.Mentions("tz") || written.Mentions("with time zone") || written.Mentions("with timezone");
        var zone = hasZone || name == "timestamp_with_timezone" ? "WITH TIME ZONE" : "WITHOUT TIME ZONE";
        var precision = written.Parameters.Length == 0 ? "" : $"({written.Parameters[^1]})";
        var timestamp = new ColumnType($"TIMESTAMP{precision} {zone}", TypeFamily.Timestamp);
        return name switch
        {
            "timestamp" or "timestamptz" or "timestamp_with_timezone" or "java.sql.timestamp" => timestamp,
            "datetime" or "datetime2" or "smalldatetime" or "java.util.date" => timestamp,
            "time" or "timetz" or "java.sql.time" => new($"time{precision} {zone}", TypeFamily.Text),
            "date" or "java.sql.date" => new("date", TypeFamily.Text),
            _ => null,
        };
    }

    private static ColumnType Other(string name, WrittenType written) =>
        name switch
        {
            "boolean" or "bool" or "java.lang.boolean" => new("BOOLEAN", TypeFamily.Boolean),
            "bit" => new(written.WithParameters("BIT"), TypeFamily.Text),
            "uuid" or "uniqueidentifier" or "java.util.uuid" => new("UUID", TypeFamily.Unquoted),
            "xml" or "xmltype" or "sqlxml" => new("XML", TypeFamily.Text),
            "blob" => new("OID", TypeFamily.Text),
            "tinyblob" or "mediumblob" or "longblob" or "image" or "binary" or "varbinary" => Bytes(),
            "longvarbinary" or "long binary" or "long varbinary" => Bytes(),
            _ => new(written.AsForeign(), TypeFamily.Foreign),
        };

    private static ColumnType Bytes() => new("BYTEA", TypeFamily.Text);
}
