using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>
/// Lowers the functions, classes, imports and exports of JavaScript and TypeScript. An export becomes an assignment
/// to <c>exports</c>, so both kinds of module look alike.
/// </summary>
internal sealed class ScriptDefinitions(ScriptReader reader)
{
    private static readonly Form Exports = new MemberForm(new NameForm("module"), "exports");

    public Form? Lower(TreeNode node) =>
        node.Type switch
        {
            "arrow_function" or "function_expression" or "generator_function" => Function(node),
            "function_declaration" or "generator_function_declaration" => Declare(node, Function(node)),
            "class" => Class(node),
            "class_declaration" or "abstract_class_declaration" => Declare(node, Class(node)),
            "enum_declaration" => Declare(node, Enum(node["body"]!)),
            "import_statement" => Import(node),
            "export_statement" => Export(node),
            _ => null,
        };

    public FunctionForm Function(TreeNode node)
    {
        var body = node["body"];
        var written = node["parameters"]?.Parts ?? node.All("parameter");
        var parameters = written.Where(parameter => parameter["pattern"]?.Type != "this").Select(ParameterOf);
        return new FunctionForm(node["name"]?.Text, [.. parameters], reader.Read(body))
        {
            IsMethod = node.Type != "arrow_function",
            GivesLastValue = body?.Type != "statement_block",
            IsAsync = node.Has("async"),
            Span = node.Span,
        };
    }

    /// <summary>Returns the module that a string literal names.</summary>
    public string NoteImport(TreeNode? source)
    {
        var module = source?.FirstPart?.Text ?? "";
        reader.Imports.Add(module);
        return module;
    }

    private static Form Declare(TreeNode node, Form value) => Reader.Declare(node["name"]!.Text, value);

    private static AssignForm ExportAs(string name, Form value) =>
        new(new MemberForm(Exports, name), value, Declares: false);

    private Parameter ParameterOf(TreeNode node)
    {
        var pattern = node["pattern"] ?? node;
        return pattern.Type == "rest_pattern"
            ? new Parameter(reader.Read(pattern.FirstPart), ParameterKind.Rest)
            : new Parameter(reader.Read(pattern), Default: reader.ReadOptional(node["value"]));
    }

    private ClassForm Class(TreeNode node)
    {
        var bases = node.ChildOfType("class_heritage")?.ChildOfType("extends_clause")?.All("value") ?? [];
        var members = new List<Form>();
        foreach (var member in node["body"]!.Parts)
        {
            if (member.Type == "method_definition")
            {
                members.Add(Declare(member, Function(member)));
            }
            else if (member.Type == "public_field_definition" && member["value"] is { } value)
            {
                members.Add(Declare(member, reader.Read(value)));
            }
        }

        var name = node["name"]?.Text ?? "default";
        return new ClassForm(name, reader.ReadAll(bases), new BlockForm(members)) { Span = node.Span };
    }

    private MapForm Enum(TreeNode body)
    {
        var entries = new List<Form>();
        Form next = new LiteralForm(Value.Of(0));
        foreach (var member in body.Parts)
        {
            var value = reader.ReadOptional(member["value"]) ?? next;
            entries.Add(new PairForm(reader.Key(member["name"] ?? member), value));
            next = new LiteralForm(Value.Of((value as LiteralForm)?.Value.AsInteger + 1m));
        }

        return new MapForm(entries);
    }

    private Form Import(TreeNode node)
    {
        if (node.ChildOfType("import_require_clause") is { } required)
        {
            return Reader.Declare(required.FirstPart!.Text, new ImportForm(NoteImport(required["source"])));
        }

        var module = NoteImport(node["source"]);
        var clauses = node.ChildOfType("import_clause")?.Parts ?? [];
        return new BlockForm([.. clauses.SelectMany(clause => Bindings(module, clause))]);
    }

    private static IEnumerable<Form> Bindings(string module, TreeNode clause) =>
        clause.Type switch
        {
            "identifier" => [Reader.Declare(clause.Text, new ImportForm(module, "default"))],
            "namespace_import" => [Reader.Declare(clause.FirstPart!.Text, new ImportForm(module))],
            _ => clause.Parts.Select(item =>
                Reader.Declare((item["alias"] ?? item["name"]!).Text, new ImportForm(module, item["name"]!.Text))
            ),
        };

    private Form Export(TreeNode node)
    {
        if (node["declaration"] is { } declaration)
        {
            var names = declaration["name"] is { } name ? [name] : declaration.Parts.Select(part => part["name"]);
            var exports = names
                .OfType<TreeNode>()
                .Select(each => ExportAs(node.Has("default") ? "default" : each.Text, new NameForm(each.Text)));
            return new BlockForm([reader.Read(declaration), .. exports]);
        }

        if (node["value"] is { } value)
        {
            return ExportAs("default", reader.Read(value));
        }

        if (node.Has("="))
        {
            return new AssignForm(Exports, reader.Read(node.FirstPart), Declares: false);
        }

        return ExportListed(node, node["source"] is { } source ? NoteImport(source) : null);
    }

    private static Form ExportListed(TreeNode node, string? module)
    {
        if (node.ChildOfType("export_clause") is { } clause)
        {
            return new BlockForm([.. clause.Parts.Select(ExportOne)]);
        }

        if (node.ChildOfType("namespace_export")?.FirstPart is { } alias)
        {
            return ExportAs(alias.Text, new ImportForm(module ?? ""));
        }

        var withAll = new MapForm([new SpreadForm(Exports), new SpreadForm(new ImportForm(module ?? ""))]);
        return new AssignForm(Exports, withAll, Declares: false);

        Form ExportOne(TreeNode item)
        {
            var name = item["name"]!.Text;
            return ExportAs(
                item["alias"]?.Text ?? name,
                module is null ? new NameForm(name) : new ImportForm(module, name)
            );
        }
    }
}
