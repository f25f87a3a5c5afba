using System.Globalization;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Reads the nodes that name things.</summary>
internal static class NameReader
{
    public static QualifiedName Relation(Node rangeVar)
    {
        var isTemporary = rangeVar["relpersistence"u8].Is("t"u8);
        var schema = isTemporary ? "pg_temp" : rangeVar["schemaname"u8].OptionalText;
        return new QualifiedName(schema, rangeVar["relname"u8].Text);
    }

    public static TableName Table(Node rangeVar, bool ifExists = false)
    {
        var includesChildren = rangeVar["inh"u8].IsTrue;
        return new TableName(Relation(rangeVar), ifExists, Only: !includesChildren);
    }

    public static QualifiedName Qualified(Node strings) => QualifiedName.Of(strings.Strings());

    public static TypeName Type(Node type) =>
        new(Qualified(type["names"u8]), type["typmods"u8].Map(TypeModifier), IsArray: type["arrayBounds"u8].Exists);

    public static TypeName? OptionalType(Node type) => type.Exists ? Type(type) : null;

    public static Alias? Alias(Node alias) =>
        alias.Exists ? new Alias(alias["aliasname"u8].Text, alias["colnames"u8].Strings()) : null;

    /// <summary>The value of an <c>A_Const</c>, which lies two levels down: <c>{"ival": {"ival": 1}}</c>.</summary>
    public static Node ConstantValue(Node constant) => constant.First.First;

    // A modifier is a number, a word or a string, as in geometry(Point, 4326).
    private static string TypeModifier(Node wrapped)
    {
        var modifier = wrapped.Unwrapped;
        if (modifier["ival"u8].Exists)
        {
            return modifier["ival"u8].First.Integer.ToString(CultureInfo.InvariantCulture);
        }

        if (modifier["fields"u8].Exists)
        {
            return Qualified(modifier["fields"u8]).Name;
        }

        return ConstantValue(modifier).Text;
    }
}
