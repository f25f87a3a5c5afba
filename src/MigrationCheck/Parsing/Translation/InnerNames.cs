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
            if (!node.First.Exists)
            {
                continue;
            }

            // The value of an option, as in WITH (buffering = auto), is parsed as a type but is none. The others hold
            // no such names, and are half of a tree.
            var key = node.Key;
            if (key is "DefElem" or "A_Const" or "ColumnRef" or "String" or "RangeVar")
            {
                continue;
            }

            Read(key, node);
            if (depth < MaxDepth)
            {
                Collect(node, depth + 1);
            }
        }
    }

    private void Read(string key, Node node)
    {
        switch (key)
        {
            // In users.id%TYPE, the name is that of a column.
            case "typeName" or "argType" or "returnType" or "ofTypename" when !node["pct_type"u8].IsTrue:
                Add(NameKind.Type, node["names"u8]);
                break;
            case "FuncCall" or "funccall":
                ReadCall(node);
                break;
            case "collname" or "collation":
                Add(NameKind.Collation, node);
                break;
            case "opclass":
                Add(NameKind.OperatorClass, node);
                break;
            case "TypeCast" when IsRegclass(node["typeName"u8]):
                AddRelationIn(NameKind.Table, node["arg"u8]);
                break;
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
