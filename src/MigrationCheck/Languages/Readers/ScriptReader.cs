using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers the statements and expressions of JavaScript and TypeScript.</summary>
internal sealed class ScriptReader : Reader
{
    private ScriptDefinitions Definitions => new(this);

    public override Form ReadFile(TreeNode root) => Hoisted(root.Parts);

    /// <summary>The name of a property, which is an expression only in brackets.</summary>
    public Form Key(TreeNode node) =>
        node.Type switch
        {
            "computed_property_name" => Read(node.FirstPart),
            "string" or "number" => Read(node),
            _ => Text(node.Text),
        };

    protected override Form? Lower(TreeNode node) =>
        LowerExpression(node) ?? LowerStatement(node) ?? Definitions.Lower(node);

    private Form? LowerExpression(TreeNode node) =>
        node.Type switch
        {
            "identifier" or "import" or "shorthand_property_identifier_pattern" => new NameForm(node.Text),
            "this" => new NameForm(NameForm.Self),
            "super" => new NameForm(NameForm.Super),
            "member_expression" => new MemberForm(Read(node["object"]), node["property"]!.Text),
            "subscript_expression" => new IndexForm(Read(node["object"]), Read(node["index"])),
            "call_expression" => Call(node["function"]!, node["arguments"]),
            "new_expression" => Call(node["constructor"]!, node["arguments"]),
            "await_expression" => new AwaitForm(Read(node.FirstPart)),
            "string" or "template_string" => new TextForm([.. node.Parts.Select(StringPart)]),
            "number" => Number(node.Text.TrimEnd('n')),
            "true" => Literal(Value.True),
            "false" => Literal(Value.False),
            "null" => Literal(Value.Null),
            "undefined" => Literal(Value.Undefined),
            "regex" => Literal(new PatternValue(node["pattern"]!.Text, node["flags"]?.Text ?? "")),
            "meta_property" => Literal(Value.Unknown),
            "array" or "array_pattern" => new ListForm(ItemsWithGaps(node)),
            "object" or "object_pattern" => new MapForm([.. node.Parts.Select(Entry)]),
            "spread_element" or "rest_pattern" => new SpreadForm(Read(node.FirstPart)),
            "assignment_pattern" => new DefaultedForm(Read(node["left"]), Read(node["right"])),
            "parenthesized_expression" or "as_expression" or "satisfies_expression" => Read(node.FirstPart),
            "non_null_expression" or "instantiation_expression" => Read(node.FirstPart),
            "type_assertion" => Read(node.Parts.Last()),
            "sequence_expression" => new BlockForm(ReadAll(node.Parts)),
            "binary_expression" => Binary(node),
            "unary_expression" => new OperatorForm(SharedSymbol(node["operator"]!.Text), [Read(node["argument"])]),
            "update_expression" => Increment(node),
            "ternary_expression" or "if_statement" => If(node),
            "assignment_expression" => new AssignForm(Read(node["left"]), Read(node["right"]), Declares: false),
            "augmented_assignment_expression" => CompoundAssignment(node),
            _ => null,
        };

    private Form? LowerStatement(TreeNode node) =>
        node.Type switch
        {
            "expression_statement" => AsStatement(Read(node.FirstPart)),
            "statement_block" => Hoisted(node.Parts) with { HasOwnScope = true },
            "lexical_declaration" or "variable_declaration" => new BlockForm(ReadAll(node.Parts)),
            "variable_declarator" => Declaration(node),
            "else_clause" => Read(node.FirstPart),
            "labeled_statement" or "catch_clause" or "finally_clause" => Read(node["body"]),
            "for_in_statement" => ForEach(node),
            "for_statement" => For(node),
            "while_statement" => new WhileForm(Read(node["condition"]), Read(node["body"])),
            "do_statement" => DoWhile(node),
            "switch_statement" => Switch(node),
            "try_statement" => new TryForm(
                Read(node["body"]),
                ReadAll(node.All("handler")),
                ReadOptional(node["finalizer"])
            ),
            "return_statement" => new JumpForm(Jump.Return, ReadOptional(node.FirstPart)),
            "throw_statement" => new JumpForm(Jump.Throw),
            "break_statement" => new JumpForm(Jump.Break),
            "continue_statement" => new JumpForm(Jump.Continue),
            "empty_statement" or "hash_bang_line" or "ambient_declaration" or "function_signature" => Literal(
                Value.Null
            ),
            "interface_declaration" or "type_alias_declaration" => Literal(Value.Null),
            _ => null,
        };

    /// <summary>Imports and function declarations count from the start of their block.</summary>
    private BlockForm Hoisted(IEnumerable<TreeNode> statements) =>
        Statements(
            statements.OrderByDescending(node =>
                (node["declaration"] ?? node).Type is "function_declaration" or "import_statement"
            )
        );

    private AssignForm Declaration(TreeNode node)
    {
        var target = Read(node["name"]);
        var value = ValueOrUndefined(node["value"]);

        // As in JavaScript, a function without a name takes that of its variable.
        if (target is NameForm variable && value is FunctionForm { Name: null } function)
        {
            value = function with { Name = variable.Name };
        }

        return new AssignForm(target, value, Declares: true);
    }

    private Form ValueOrUndefined(TreeNode? node) => ReadOptional(node) ?? Literal(Value.Undefined);

    private CallForm Call(TreeNode callee, TreeNode? arguments)
    {
        if (arguments?.Type == "template_string")
        {
            return TaggedTemplate(callee, arguments);
        }

        if (callee.Type is "identifier" or "import" && callee.Text is "require" or "import")
        {
            Definitions.NoteImport(arguments?.FirstPart);
        }

        return new CallForm(Read(callee), ReadAll(arguments?.Parts ?? []));
    }

    /// <summary>As in JavaScript, the tag gets the list of strings, and then the values that go between them.</summary>
    private CallForm TaggedTemplate(TreeNode tag, TreeNode template)
    {
        List<List<Form>> strings =
        [
            [],
        ];
        var values = new List<Form>();
        foreach (var part in template.Parts)
        {
            if (part.Type == "template_substitution")
            {
                values.Add(Read(part.FirstPart));
                strings.Add([]);
            }
            else
            {
                strings[^1].Add(StringPart(part));
            }
        }

        return new CallForm(Read(tag), [new ListForm(strings.ConvertAll(parts => new TextForm(parts))), .. values]);
    }

    private Form StringPart(TreeNode node) =>
        node.Type switch
        {
            "escape_sequence" => StringParts.Escape(node, Language.JavaScript),
            "template_substitution" => new BlockForm([Read(node.FirstPart)]) { Span = node.Span },
            _ => StringParts.Verbatim(node, node.Span),
        };

    // A pattern such as [, second] skips an item.
    private List<Form> ItemsWithGaps(TreeNode node)
    {
        var items = new List<Form>();
        var commas = 0;
        foreach (var child in node.Children)
        {
            commas += child.Type == "," ? 1 : 0;
            if (child.IsPart)
            {
                items.AddRange(Enumerable.Repeat(Literal(Value.Undefined), Math.Max(commas - items.Count, 0)));
                items.Add(Read(child));
            }
        }

        return items;
    }

    private Form Entry(TreeNode node) =>
        node.Type switch
        {
            "pair" or "pair_pattern" => new PairForm(Key(node["key"]!), Read(node["value"])),
            "method_definition" => new PairForm(Key(node["name"]!), Definitions.Function(node)),
            "object_assignment_pattern" => new PairForm(
                Key(node["left"]!),
                new DefaultedForm(Read(node["left"]), Read(node["right"]))
            ),
            "spread_element" or "rest_pattern" => Read(node),
            _ => new PairForm(Text(node.Text), new NameForm(node.Text)),
        };

    private AssignForm Increment(TreeNode node)
    {
        var target = Read(node["argument"]);
        var sum = new OperatorForm(node["operator"]!.Text[..1], [target, Literal(Value.Of(1))]);
        return new AssignForm(target, sum, Declares: false);
    }

    private IfForm If(TreeNode node) =>
        new(Read(node["condition"]), Read(node["consequence"]), ReadOptional(node["alternative"]));

    private ForEachForm ForEach(TreeNode node)
    {
        var items = Read(node["right"]);
        if (node["operator"]?.Text == "in")
        {
            items = new CallForm(new MemberForm(new NameForm("Object"), "keys"), [items]) { Span = node.Span };
        }

        return new ForEachForm(Read(node["left"]), items, Read(node["body"]));
    }

    private BlockForm For(TreeNode node)
    {
        var test = node.All("condition").FirstOrDefault(part => part.IsPart && part.Type != "empty_statement");
        var loop = new WhileForm(
            ReadOptional(test) ?? Literal(Value.True),
            Read(node["body"]),
            ReadOptional(node["increment"])
        );
        return new BlockForm([Read(node["initializer"]), loop], HasOwnScope: true);
    }

    private WhileForm DoWhile(TreeNode node)
    {
        var leave = new IfForm(Not(Read(node["condition"])), new JumpForm(Jump.Break), Else: null);
        return new WhileForm(Literal(Value.True), Read(node["body"]), Step: leave);
    }

    /// <summary>Each case runs its own statements and those after it. A loop of one round takes the break.</summary>
    private ForEachForm Switch(TreeNode node)
    {
        var subject = new NameForm("<switch>");
        var cases = node["body"]!.Parts.ToList();
        Form fromHere = new BlockForm([]);
        var bodies = new Dictionary<TreeNode, Form>();
        foreach (var clause in Enumerable.Reverse(cases))
        {
            fromHere = new BlockForm([Statements(clause.All("body")), fromHere]);
            bodies[clause] = fromHere;
        }

        var chain = cases.Find(clause => clause["value"] is null) is { } otherwise
            ? bodies[otherwise]
            : Literal(Value.Null);
        foreach (var clause in Enumerable.Reverse(cases).Where(clause => clause["value"] is not null))
        {
            chain = new IfForm(new OperatorForm("==", [subject, Read(clause["value"])]), bodies[clause], chain);
        }

        return new ForEachForm(subject, new ListForm([Read(node["value"])]), chain);
    }
}
