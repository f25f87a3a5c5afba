using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Reading;

/// <summary>The column types of Django's field classes, and of those from the commonest add-ons.</summary>
internal static class FieldTypes
{
    /// <summary>Null when the class is not known.</summary>
    /// <param name="path">The class's whole name, which tells apart add-ons that use the same short one.</param>
    public static FieldType? Of(string name, Arguments arguments, string path) =>
        OfDjango(name, arguments) ?? OfContrib(name, arguments) ?? OfAddOn(name, arguments, path);

    /// <summary>Reads what a <c>db_type</c> method returns, such as <c>char(25)</c>.</summary>
    public static FieldType FromSql(string sql)
    {
        var modifiers = sql.AsSpan().IndexOfAny('(', '[');
        return modifiers < 0 ? new FieldType(sql) : new FieldType(sql[..modifiers], sql[modifiers..]);
    }

    public static bool IsIndexedByDefault(string name) => name is "SlugField" or "AutoSlugField" or "RandomCharField";

    public static bool IsSpatial(FieldType type) => type.Name is "geometry" or "geography";

    private static FieldType? OfDjango(string name, Arguments arguments) =>
        name switch
        {
            "AutoField" => FieldType.Automatic("integer"),
            "BigAutoField" => FieldType.Automatic("bigint"),
            "SmallAutoField" => FieldType.Automatic("smallint"),
            "IntegerField" or "OrderWrt" => FieldType.Integer,
            "BigIntegerField" => new("bigint"),
            "SmallIntegerField" => new("smallint"),
            "PositiveIntegerField" => new("integer") { IsPositive = true },
            "PositiveBigIntegerField" => new("bigint") { IsPositive = true },
            "PositiveSmallIntegerField" => new("smallint") { IsPositive = true },
            "BooleanField" or "NullBooleanField" => new("boolean"),
            "CharField" or "CommaSeparatedIntegerField" => Varchar(arguments, defaultLength: null),
            "SlugField" => Varchar(arguments, defaultLength: 50),
            "EmailField" => Varchar(arguments, defaultLength: 254),
            "URLField" => Varchar(arguments, defaultLength: 200),
            "FileField" or "ImageField" or "FilePathField" => Varchar(arguments, defaultLength: 100),
            "TextField" => FieldType.Text,
            "BinaryField" => new("bytea") { AllowsEmptyText = true },
            "DateField" => new("date"),
            "DateTimeField" => new("timestamp with time zone"),
            "TimeField" => new("time"),
            "DurationField" => new("interval"),
            "DecimalField" => Numeric(arguments),
            "FloatField" => new("double precision"),
            "GenericIPAddressField" or "IPAddressField" => new("inet"),
            "JSONField" => new("jsonb"),
            "UUIDField" => new("uuid"),
            _ => null,
        };

    private static FieldType? OfContrib(string name, Arguments arguments) =>
        name switch
        {
            "HStoreField" => new("hstore"),
            "CICharField" or "CIEmailField" or "CITextField" => new("citext") { AllowsEmptyText = true },
            "SearchVectorField" => new("tsvector"),
            "SearchQueryField" => new("tsquery"),
            "IntegerRangeField" => new("int4range"),
            "BigIntegerRangeField" => new("int8range"),
            "DecimalRangeField" or "FloatRangeField" => new("numrange"),
            "DateRangeField" => new("daterange"),
            "DateTimeRangeField" => new("tstzrange"),
            "GeometryField" or "PointField" or "LineStringField" or "PolygonField" => Geometry(name, arguments),
            "MultiPointField" or "MultiLineStringField" or "MultiPolygonField" => Geometry(name, arguments),
            "GeometryCollectionField" => Geometry(name, arguments),
            _ => null,
        };

    private static FieldType? OfAddOn(string name, Arguments arguments, string path) =>
        (Package: path.Split('.')[0], name) switch
        {
            ("django_countries", "CountryField") => Varchar(arguments, defaultLength: 2),
            ("phonenumber_field", "PhoneNumberField") => Varchar(arguments, defaultLength: 128),
            ("timezone_field", "TimeZoneField") => Varchar(arguments, defaultLength: 63),
            ("django_measurement", "MeasurementField") => new("double precision"),
            ("djmoney" or "django_prices", "MoneyField") => Numeric(arguments),
            ("djmoney", "CurrencyField") => Varchar(arguments, defaultLength: 3),
            ("django_fsm", "FSMField") => Varchar(arguments, defaultLength: 50),
            ("autoslug" or "django_extensions", "AutoSlugField") => Varchar(arguments, defaultLength: 50),
            ("django_extensions", "CreationDateTimeField" or "ModificationDateTimeField") => DateTime(),
            ("model_utils", "AutoCreatedField" or "AutoLastModifiedField" or "MonitorField") => DateTime(),
            ("model_utils", "StatusField") => Varchar(arguments, defaultLength: 100),
            ("versatileimagefield", "VersatileImageField") => Varchar(arguments, defaultLength: 100),
            ("versatileimagefield", "PPOIField") => Varchar(arguments, defaultLength: 20),
            ("imagekit", "ProcessedImageField") => Varchar(arguments, defaultLength: 100),
            ("ckeditor" or "wagtail", "RichTextField") or ("tinymce", "HTMLField") => FieldType.Text,
            ("pgvector", "VectorField") => new("vector", Dimensions(arguments)),
            _ => null,
        };

    private static FieldType DateTime() => new("timestamp with time zone");

    private static string Dimensions(Arguments arguments) =>
        arguments["dimensions"]?.AsInteger is { } count ? $"({count})" : "";

    private static FieldType Varchar(Arguments arguments, int? defaultLength)
    {
        var given = arguments["max_length"];
        if (given is { IsNull: false, AsInteger: null })
        {
            return FieldType.Unknown($"varchar({given.Path})") with { AllowsEmptyText = true };
        }

        var length = given?.AsInteger ?? defaultLength;
        return new FieldType("varchar", length is null ? "" : $"({length})") { AllowsEmptyText = true };
    }

    private static FieldType Numeric(Arguments arguments)
    {
        var digits = arguments[2, "max_digits"];
        var places = arguments[3, "decimal_places"];
        if (digits is null && places is null)
        {
            return new FieldType("numeric");
        }

        return digits?.AsInteger is { } precision && places?.AsInteger is { } scale
            ? new FieldType("numeric", $"({precision}, {scale})")
            : FieldType.Unknown($"numeric({digits?.Path}, {places?.Path})");
    }

    private static FieldType Geometry(string name, Arguments arguments)
    {
        const int WorldCoordinates = 4326;
        var shape = name[..^"Field".Length].ToUpperInvariant() + (arguments["dim"]?.AsInteger == 3 ? "Z" : "");
        var system = arguments["srid"]?.AsInteger ?? WorldCoordinates;
        return new FieldType(arguments["geography"]?.AsBool == true ? "geography" : "geometry", $"({shape},{system})");
    }
}
