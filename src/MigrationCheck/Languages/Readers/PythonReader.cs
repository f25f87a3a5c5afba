using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers Python's statements and expressions.</summary>
internal sealed class PythonReader : Reader
{
    public bool IsInContextManager { get; set; }

    private PythonDefinitions Definitions => new(this);

    protected override Form? Lower(TreeNode node) => LowerExpression(node) ?? LowerStatement(node);

    private Form? LowerExpression(TreeNode node) =>
        node.Type switch
        {
            "identifier" => new NameForm(node.Text == "super" ? NameForm.Super : node.Text),
            "attribute" => new MemberForm(Read(node["object"]), node["attribute"]!.Text),
            "call" => Call(node),
            "keyword_argument" => new PairForm(Text(node["name"]!.Text), Read(node["value"])),
            "string" => StringOf(node),
            "concatenated_string" => new TextForm(ReadAll(node.Parts)),
            "integer" or "float" => Number(node.Text),
            "true" => Literal(Value.True),
            "false" => Literal(Value.False),
            "none" or "ellipsis" or "pass_statement" => Literal(Value.Null),
            "list" or "tuple" or "set" or "expression_list" => new ListForm(ReadAll(node.Parts)),
            "pattern_list" or "tuple_pattern" or "list_pattern" => new ListForm(ReadAll(node.Parts)),
            "dictionary" => new MapForm(ReadAll(node.Parts)),
            "pair" => new PairForm(Read(node["key"]), Read(node["value"])),
            "list_splat" or "list_splat_pattern" => new SpreadForm(Read(node.FirstPart)),
            "dictionary_splat" => new SpreadForm(Read(node.FirstPart), IsNamed: true),
            "parenthesized_expression" => Read(node.FirstPart),
            "as_pattern_target" => node.FirstPart is { } target ? Read(target) : new NameForm(node.Text),
            "subscript" => new IndexForm(Read(node["value"]), Read(node["subscript"])),
            "binary_operator" or "boolean_operator" => Binary(node),
            "comparison_operator" => Comparison(node),
            "not_operator" => Not(Read(node["argument"])),
            "unary_operator" => new OperatorForm(node["operator"]!.Text, [Read(node["argument"])]),
            "conditional_expression" when ReadAll(node.Parts) is [var then, var test, var otherwise] => new IfForm(
                test,
                then,
                otherwise
            ),
            "named_expression" => Declare(node["name"]!.Text, Read(node["value"])),
            "await" => new AwaitForm(Read(node.FirstPart)),
            "yield" when IsInContextManager => new CallForm(
                new NameForm(PythonDefinitions.WithBody),
                ReadAll(node.Parts)
            ),
            "lambda" => Definitions.Lambda(node),
            "list_comprehension" or "set_comprehension" or "generator_expression" => Comprehension(node),
            "dictionary_comprehension" => new CallForm(new NameForm("dict"), [Comprehension(node)]),
            _ => null,
        };

    private Form? LowerStatement(TreeNode node) =>
        node.Type switch
        {
            "block" => Statements(node.Parts),
            "expression_statement" when node.Parts.Count() == 1 => Read(node.FirstPart),
            "assignment" when node["right"] is { } value => new AssignForm(
                Read(node["left"]),
                Read(value),
                Declares: true
            ),
            "assignment" or "future_import_statement" or "global_statement" or "nonlocal_statement" => Literal(
                Value.Null
            ),
            "augmented_assignment" => CompoundAssignment(node),
            "delete_statement" => Delete(node.FirstPart),
            "if_statement" => If(node, [.. node.All("alternative")]),
            "else_clause" or "finally_clause" => Read(node.ChildOfType("block")),
            "for_statement" => WithElse(
                new ForEachForm(Read(node["left"]), Read(node["right"]), Read(node["body"])),
                node
            ),
            "while_statement" => WithElse(new WhileForm(Read(node["condition"]), Read(node["body"])), node),
            "match_statement" => new PythonMatch(this).Lower(node),
            "with_statement" => With(node),
            "try_statement" => Try(node),
            "return_statement" => new JumpForm(Jump.Return, ReadOptional(node.FirstPart)),
            "raise_statement" => new JumpForm(Jump.Throw),
            "break_statement" => new JumpForm(Jump.Break),
            "continue_statement" => new JumpForm(Jump.Continue),
            "function_definition" or "class_definition" or "decorated_definition" => Definitions.Define(node),
            "import_statement" or "import_from_statement" => Definitions.Import(node),
            _ => null,
        };

    /// <summary>After <c>del columns["a"]</c>, what is left of <c>columns</c> is not known.</summary>
    private Form Delete(TreeNode? target) =>
        target?.Type switch
        {
            "subscript" => new AssignForm(Read(target["value"]), Literal(Value.Unknown), Declares: false),
            "expression_list" => new BlockForm([.. target.Parts.Select(Delete)]),
            _ => Literal(Value.Null),
        };

    private CallForm Call(TreeNode node)
    {
        var arguments = node["arguments"]!;
        var isOneGenerator = arguments.Type == "generator_expression";
        return new CallForm(Read(node["function"]), isOneGenerator ? [Read(arguments)] : ReadAll(arguments.Parts));
    }

    private TextForm StringOf(TreeNode node)
    {
        var parts = new List<Form>();
        foreach (var child in node.Parts)
        {
            if (child.Type == "string_content")
            {
                parts.AddRange(StringParts.Around(child, Escape));
            }
            else if (child.Type == "interpolation")
            {
                var isPlain = child["format_specifier"] is null && child["type_conversion"] is null;
                var value = Read(child["expression"]);
                parts.Add((isPlain ? value : new UnknownForm([value])) with { Span = child.Span });
            }
        }

        return new TextForm(parts);
    }

    private static Form Escape(TreeNode node) =>
        node.Type == "escape_interpolation"
            ? StringParts.Replaced(node, node.Text[..1])
            : StringParts.Escape(node, Language.Python);

    private Form? Comparison(TreeNode node)
    {
        var operands = ReadAll(node.Parts);
        return node["operators"]?.Type switch
        {
            _ when operands.Count != 2 => new UnknownForm(operands),
            "is" => new OperatorForm("==", operands),
            "is not" => new OperatorForm("!=", operands),
            "not in" => Not(new OperatorForm("in", operands)),
            var symbol => new OperatorForm(symbol ?? "", operands),
        };
    }

    /// <summary>Reads <c>[a for x in xs if b]</c> as <c>xs.flatMap(x => b ? [a] : [])</c>.</summary>
    private Form Comprehension(TreeNode node)
    {
        var item = Read(node["body"]);
        Form items = new ListForm([item is PairForm pair ? new ListForm([pair.Key, pair.Value]) : item]);
        foreach (var clause in node.Parts.Skip(1).Reverse())
        {
            if (clause.Type == "if_clause")
            {
                items = new IfForm(Read(clause.FirstPart), items, new ListForm([]));
                continue;
            }

            var round = new FunctionForm(Name: null, [new Parameter(Read(clause["left"]))], items)
            {
                GivesLastValue = true,
            };
            var source = new CallForm(new NameForm("list"), [Read(clause["right"])]) { Span = clause.Span };
            items = new CallForm(new MemberForm(source, "flatMap"), [round]) { Span = clause.Span };
        }

        return items;
    }

    private IfForm If(TreeNode node, List<TreeNode> alternatives)
    {
        // The chain is built from its end, since a long one would make the recursion deep.
        Form? otherwise = null;
        foreach (var clause in Enumerable.Reverse(alternatives))
        {
            otherwise = clause.Type == "elif_clause" ? Branch(clause, otherwise) : Read(clause);
        }

        return Branch(node, otherwise);

        IfForm Branch(TreeNode clause, Form? rest) => new(Read(clause["condition"]), Read(clause["consequence"]), rest);
    }

    private Form WithElse(Form loop, TreeNode node) =>
        node["alternative"] is { } otherwise ? new BlockForm([loop, new UnknownForm([Read(otherwise)])]) : loop;

    private Form With(TreeNode node)
    {
        var body = Read(node["body"]);
        foreach (var item in node.ChildOfType("with_clause")!.Parts.Reverse())
        {
            var value = item["value"];
            if (value is { Type: "call" } && value["function"]?.Text is "suppress" or "contextlib.suppress")
            {
                body = new TryForm(body, [new BlockForm([])], Finally: null);
                continue;
            }

            var hasAlias = value?.Type == "as_pattern";
            var target = hasAlias ? Read(value!["alias"]) : null;
            body = new WithForm(Read(hasAlias ? value!.FirstPart : value), target, body);
        }

        return body;
    }

    private TryForm Try(TreeNode node)
    {
        var handlers = node.Parts.Where(part => part.Type == "except_clause").ToList();

        // "try: import a, except ImportError: import b" is read as the first import.
        handlers.RemoveAll(clause => clause["value"]?.Text is "ImportError" or "ModuleNotFoundError");
        return new TryForm(
            new BlockForm([Read(node["body"]), Read(node.ChildOfType("else_clause"))]),
            handlers.ConvertAll(clause => Read(clause.ChildOfType("block"))),
            ReadOptional(node.ChildOfType("finally_clause"))
        );
    }
}
