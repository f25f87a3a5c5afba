using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers Python's functions, classes and imports.</summary>
internal sealed class PythonDefinitions(PythonReader reader)
{
    /// <summary>The name under which a context manager has the body of the <c>with</c> that uses it.</summary>
    public const string WithBody = "<with body>";

    public FunctionForm Lambda(TreeNode node) =>
        new(Name: null, Parameters(node["parameters"]), reader.Read(node["body"])) { GivesLastValue = true };

    public Form Define(TreeNode node, bool isInClass = false)
    {
        var definition = node["definition"] ?? node;
        var name = definition["name"]!.Text;
        if (definition.Type == "class_definition")
        {
            return Reader.Declare(name, Class(name, definition));
        }

        var isStatic = node.Parts.Any(part => part is { Type: "decorator", Text: "@staticmethod" });
        var parameters = Parameters(definition["parameters"]);
        var isContextManager = node.Parts.Any(part =>
            part is { Type: "decorator", Text: "@contextmanager" or "@contextlib.contextmanager" }
        );
        var body = Body(definition["body"], isContextManager);
        var function = new FunctionForm(name, parameters, body) { Span = definition.Span };
        return Reader.Declare(name, isInClass && !isStatic ? AsMethod(function) : function);
    }

    public Form Import(TreeNode node)
    {
        var from = node["module_name"]?.Text;
        if (from is not null)
        {
            reader.Imports.Add(from);
        }

        if (from is not null && node.Has("wildcard_import"))
        {
            return new ImportAllForm(from);
        }

        return new BlockForm([.. node.All("name").Select(item => ImportOne(from, item))]);
    }

    // The first parameter of a method is its name for "self".
    private static FunctionForm AsMethod(FunctionForm function)
    {
        if (function.Parameters is not [{ Kind: ParameterKind.Positional } self, ..])
        {
            return function;
        }

        var nameSelf = new AssignForm(self.Target, new NameForm(NameForm.Self), Declares: true);
        return function with
        {
            IsMethod = true,
            Parameters = [.. function.Parameters.Skip(1)],
            Body = new BlockForm([nameSelf, function.Body]),
        };
    }

    /// <summary>A call of a context manager only returns its body, for <c>with</c> to run.</summary>
    private Form Body(TreeNode? node, bool isContextManager)
    {
        var wasInContextManager = reader.IsInContextManager;
        reader.IsInContextManager = isContextManager;
        var body = reader.Read(node);
        reader.IsInContextManager = wasInContextManager;
        if (!isContextManager)
        {
            return body;
        }

        var manager = new FunctionForm(Name: null, [new Parameter(new NameForm(WithBody))], body)
        {
            IsContextManager = true,
        };
        return new JumpForm(Jump.Return, manager);
    }

    private Form ImportOne(string? from, TreeNode item)
    {
        var name = (item["name"] ?? item).Text;
        var alias = item["alias"]?.Text;
        if (from is not null)
        {
            // The name may be a module of its own.
            reader.Imports.Add(from.EndsWith('.') ? from + name : $"{from}.{name}");
            return Reader.Declare(alias ?? name, new ImportForm(from, name));
        }

        // "import a.b" gives the name a, and "import a.b as c" gives a.b.
        reader.Imports.Add(name);
        var package = name.Split('.')[0];
        return Reader.Declare(alias ?? package, new ImportForm(alias is null ? package : name));
    }

    private ClassForm Class(string name, TreeNode node)
    {
        var bases = node["superclasses"]?.Parts.Where(part => part.Type != "keyword_argument") ?? [];
        var members = node["body"]!.Parts.Select(member =>
            member.Type is "function_definition" or "decorated_definition"
                ? Define(member, isInClass: true)
                : reader.Read(member)
        );
        return new ClassForm(name, reader.ReadAll(bases), new BlockForm([.. members])) { Span = node.Span };
    }

    private List<Parameter> Parameters(TreeNode? list)
    {
        var parameters = new List<Parameter>();
        var plainKind = ParameterKind.Positional;
        foreach (var written in list?.Parts ?? [])
        {
            var node = written.Type == "typed_parameter" ? written.FirstPart! : written;
            switch (node.Type)
            {
                case "list_splat_pattern":
                    parameters.Add(new Parameter(reader.Read(node.FirstPart), ParameterKind.Rest));
                    plainKind = ParameterKind.Named;
                    break;
                case "dictionary_splat_pattern":
                    parameters.Add(new Parameter(reader.Read(node.FirstPart), ParameterKind.NamedRest));
                    break;
                case "keyword_separator":
                    plainKind = ParameterKind.Named;
                    break;
                case not "positional_separator":
                    var target = reader.Read(node["name"] ?? node);
                    parameters.Add(new Parameter(target, plainKind, reader.ReadOptional(node["value"])));
                    break;
            }
        }

        return parameters;
    }
}
