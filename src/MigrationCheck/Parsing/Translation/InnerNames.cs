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
            // The value of an option, as in WITH (buffering = auto), is parsed as a type but is none.
            if (!node.First.Exists || node.HasKey("DefElem"u8) || node.HasKey("A_Const"u8))
            {
                continue;
            }

            Read(node);
            if (depth < MaxDepth)
            {
                Collect(node, depth + 1);
            }
        }
    }

    private static bool IsType(Node node) =>
        node.HasKey("typeName"u8)
        || node.HasKey("argType"u8)
        || node.HasKey("returnType"u8)
        || node.HasKey("ofTypename"u8);

    private void Read(Node node)
    {
        if (IsType(node))
        {
            // In users.id%TYPE, the name is that of a column.
            if (!node["pct_type"u8].IsTrue)
            {
                Add(NameKind.Type, node["names"u8]);
            }
        }
        else if (node.HasKey("FuncCall"u8) || node.HasKey("funccall"u8))
        {
            ReadCall(node);
        }
        else if (node.HasKey("collname"u8) || node.HasKey("collation"u8))
        {
            Add(NameKind.Collation, node);
        }
        else if (node.HasKey("opclass"u8))
        {
            Add(NameKind.OperatorClass, node);
        }
        else if (node.HasKey("TypeCast"u8) && NameReader.Qualified(node["typeName"u8]["names"u8]).Name == "regclass")
        {
            var isArray = node["typeName"u8]["arrayBounds"u8].Exists;
            if (!isArray)
            {
                AddRelationIn(NameKind.Table, node["arg"u8]);
            }
        }
    }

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
