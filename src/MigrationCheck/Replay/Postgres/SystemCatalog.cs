using System.Globalization;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Postgres;

/// <summary>
/// What PostgreSQL 18 and its contrib extensions bring, as <c>scripts/generate-builtins</c> read it from a server. The
/// answers cover every contrib extension, installed or not; <c>catalog.Extensions.Provide(entry)</c> tells which apply.
/// </summary>
internal static class SystemCatalog
{
    private const string Nothing = "-";

    private static readonly SystemSection<SystemType> TypeSection = new("type", ReadType);
    private static readonly SystemSection<SystemCast> CastSection = new("cast", ReadCast);
    private static readonly SystemSection<SystemFunction> FunctionSection = new("function", ReadFunction);
    private static readonly SystemSection<SystemFunction> OperatorSection = new("operator", ReadOperator);
    private static readonly SystemSection<SystemAccessMethod> MethodSection = new("method", ReadMethod);
    private static readonly SystemSection<SystemOperatorClass> ClassSection = new("opclass", ReadOperatorClass);
    private static readonly SystemSection<SystemStorageOption> OptionSection = new("option", ReadOption);
    private static readonly SystemSection<SystemRelation> RelationSection = new("relation", ReadRelation);
    private static readonly SystemSection<SystemExtension> ExtensionSection = new("extension", ReadExtension);

    /// <param name="name">The internal name, such as <c>int4</c>. Array types are not listed.</param>
    public static SystemType? Type(string name) => TypeSection.Named(name) is [var type] ? type : null;

    public static IReadOnlyList<SystemCast> CastsFrom(string source) => CastSection.Named(source);

    /// <summary>The overloads of a function, aggregate or procedure.</summary>
    public static IReadOnlyList<SystemFunction> Functions(string name) => FunctionSection.Named(name);

    public static IReadOnlyList<SystemFunction> Operators(string symbol) => OperatorSection.Named(symbol);

    public static SystemAccessMethod? AccessMethod(string name) =>
        MethodSection.Named(name) is [var method] ? method : null;

    public static IReadOnlyList<SystemOperatorClass> OperatorClasses(string method) => ClassSection.Named(method);

    /// <param name="owner"><c>table</c>, <c>toast</c>, <c>view</c>, <c>column</c>, or an index method.</param>
    public static IReadOnlyList<SystemStorageOption> StorageOptions(string owner) => OptionSection.Named(owner);

    /// <summary>The relations of that name in <c>pg_catalog</c>, <c>information_schema</c> and extensions.</summary>
    public static IReadOnlyList<SystemRelation> Relations(string name) => RelationSection.Named(name);

    public static SystemExtension? Extension(string name) =>
        ExtensionSection.Named(name) is [var extension] ? extension : null;

    // The head of builtins.tsv names the fields of each kind of line.
    private static SystemType ReadType(string[] fields)
    {
        var traits = List(fields[3]);
        return new SystemType(
            Name: fields[0],
            Kind: (TypeKind)fields[1][0],
            Category: fields[2][0],
            Inner: Optional(fields[4]),
            Input: ReadVolatility(fields[5]),
            Output: ReadVolatility(fields[6])
        )
        {
            IsPreferred = traits.Contains("preferred"),
            HasArray = traits.Contains("array"),
            IsCollatable = traits.Contains("collatable"),
            TakesModifiers = traits.Contains("modifiers"),
            Extension = Optional(fields[7]),
        };
    }

    private static SystemCast ReadCast(string[] fields)
    {
        var context = fields[2] switch
        {
            "i" => CastContext.Implicit,
            "a" => CastContext.Assignment,
            _ => CastContext.Explicit,
        };
        var method = (CastMethod)fields[3][0];
        return new SystemCast(Source: fields[0], Target: fields[1], context, method, ReadVolatility(fields[4]))
        {
            Extension = Optional(fields[5]),
        };
    }

    private static SystemFunction ReadFunction(string[] fields)
    {
        var traits = List(fields[5]);
        return new SystemFunction(fields[0], Arguments: List(fields[1]), Result: fields[2], ReadVolatility(fields[4]))
        {
            Kind = (FunctionKind)fields[3][0],
            IsStrict = traits.Contains("strict"),
            ReturnsSet = traits.Contains("set"),
            IsVariadic = traits.Contains("variadic"),
            IsSql = traits.Contains("sql"),
            Defaults = int.Parse(fields[6], CultureInfo.InvariantCulture),
            ArgumentNames = List(fields[7]),
            Outputs = List(fields[8]),
            Extension = Optional(fields[9]),
        };
    }

    private static SystemFunction ReadOperator(string[] fields)
    {
        var traits = List(fields[5]);
        string[] operands = [.. List(fields[1]), fields[2]];
        return new SystemFunction(fields[0], operands, Result: fields[3], ReadVolatility(fields[4]))
        {
            IsStrict = traits.Contains("strict"),
            IsSql = traits.Contains("sql"),
            Extension = Optional(fields[6]),
        };
    }

    private static SystemAccessMethod ReadMethod(string[] fields)
    {
        var abilities = List(fields[2]);
        return new SystemAccessMethod(fields[0], IsForIndexes: fields[1] == "i")
        {
            CanOrder = abilities.Contains("can_order"),
            CanBeUnique = abilities.Contains("can_unique"),
            CanHaveSeveralKeys = abilities.Contains("can_multi_col"),
            CanExclude = abilities.Contains("can_exclude"),
            CanInclude = abilities.Contains("can_include"),
            Extension = Optional(fields[3]),
        };
    }

    private static SystemOperatorClass ReadOperatorClass(string[] fields) =>
        new(Method: fields[0], Name: fields[1], Type: fields[2], IsDefault: fields[3] == "default")
        {
            Extension = Optional(fields[4]),
        };

    private static SystemStorageOption ReadOption(string[] fields)
    {
        var kind = fields[2] switch
        {
            "boolean" => StorageOptionKind.Boolean,
            "integer" => StorageOptionKind.Integer,
            "enum" => StorageOptionKind.Enum,
            _ => StorageOptionKind.Real,
        };
        return new SystemStorageOption(Name: fields[1], kind, Values: List(fields[3]));
    }

    private static SystemRelation ReadRelation(string[] fields) =>
        new(fields[0], Schema: Optional(fields[1]), IsView: fields[2] == "v") { Extension = Optional(fields[3]) };

    private static SystemExtension ReadExtension(string[] fields) =>
        new(fields[0], Requires: List(fields[1]), Types: List(fields[2]), Relations: List(fields[3]));

    private static Volatility ReadVolatility(string letter) =>
        letter switch
        {
            "v" => Volatility.Volatile,
            "s" => Volatility.Stable,
            _ => Volatility.Immutable,
        };

    private static string? Optional(string field) => field == Nothing ? null : field;

    private static string[] List(string field) => field == Nothing ? [] : field.Split(' ');
}
