using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Finds the types, functions, collations and operator classes anywhere inside a statement.</summary>
internal sealed class InnerNames(List<NameUse> uses)
{
    private const int MaxDepth = 200;
    private const string SystemSchema = "pg_catalog";

    private readonly HashSet<NameUse> _seen = [];

    public void Collect(Node parent, int depth = 0)
    {
        foreach (var node in parent)
        {
            if (!node.First.Exists || HoldsNoName(node.KeyBytes))
            {
                continue;
            }

            Read(node.KeyBytes, node);
            if (depth < MaxDepth)
            {
                Collect(node, depth + 1);
            }
        }
    }

    // The value of an option, as in WITH (buffering = auto), is parsed as a type but is none. The others never hold
    // such a name, and skipping them spares a visit to half of a tree's nodes.
    private static bool HoldsNoName(ReadOnlySpan<byte> key) =>
        key.SequenceEqual("DefElem"u8)
        || key.SequenceEqual("A_Const"u8)
        || key.SequenceEqual("ColumnRef"u8)
        || key.SequenceEqual("String"u8);

    private static bool IsType(ReadOnlySpan<byte> key) =>
        key.SequenceEqual("typeName"u8)
        || key.SequenceEqual("argType"u8)
        || key.SequenceEqual("returnType"u8)
        || key.SequenceEqual("ofTypename"u8);

    private void Read(ReadOnlySpan<byte> key, Node node)
    {
        // In users.id%TYPE, the name is that of a column.
        if (IsType(key) && !node["pct_type"u8].IsTrue)
        {
            Add(NameKind.Type, node["names"u8]);
        }
        else if (key.SequenceEqual("FuncCall"u8) || key.SequenceEqual("funccall"u8))
        {
            ReadCall(node);
        }
        else if (key.SequenceEqual("collname"u8) || key.SequenceEqual("collation"u8))
        {
            Add(NameKind.Collation, node);
        }
        else if (key.SequenceEqual("opclass"u8))
        {
            Add(NameKind.OperatorClass, node);
        }
        else if (key.SequenceEqual("TypeCast"u8) && IsRegclass(node["typeName"u8]))
        {
            AddRelationIn(NameKind.Table, node["arg"u8]);
        }
    }

    private static bool IsRegclass(Node type) =>
        NameReader.Qualified(type["names"u8]).Name == "regclass" && !type["arrayBounds"u8].Exists;

    private void ReadCall(Node call)
    {
        var name = NameReader.Qualified(call["funcname"u8]);
        if (name.Schema is null or SystemSchema && name.Name is "nextval" or "currval" or "setval")
        {
            AddRelationIn(NameKind.Sequence, call["args"u8].First);
        }

        Add(new NameUse(NameKind.Function, name, NameRole.Calls) { ArgumentCount = call["args"u8].Count });
    }

    // PostgreSQL looks up a constant of type regclass while it parses the statement.
    private void AddRelationIn(NameKind kind, Node wrapped)
    {
        var text = wrapped["A_Const"u8]["sval"u8]["sval"u8].Text.Trim();
        var isName = text is [var first, ..] && (char.IsLetter(first) || first is '"' or '_');
        if (isName)
        {
            Add(new NameUse(kind, Identifier.Parse(text)));
        }
    }

    private void Add(NameKind kind, Node strings) => Add(new NameUse(kind, NameReader.Qualified(strings)));

    private void Add(NameUse use)
    {
        // The grammar itself writes names such as pg_catalog.int4.
        if (use.Name is { Schema: not SystemSchema, Name.Length: > 0 } && _seen.Add(use))
        {
            uses.Add(use);
        }
    }
}
