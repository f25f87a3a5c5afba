using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers the statements and expressions of C#.</summary>
internal sealed class CSharpReader : Reader
{
    private static readonly NameForm Subject = new("<switch>");

    private readonly SortedSet<string> _usedTypes = new(StringComparer.Ordinal);

    private CSharpDefinitions Definitions => new(this);

    private CSharpCreations Creations => new(this);

    /// <summary>
    /// C# has no imports of files. A type is looked for in the file of the project that has its name.
    /// </summary>
    public override Form ReadFile(TreeNode root)
    {
        var body = Statements(CSharpDefinitions.TopLevel(root.Parts));
        Imports.AddRange(_usedTypes);
        return new BlockForm([.. _usedTypes.Select(type => Declare(type, new ImportForm(type))), body]);
    }

    /// <summary>The last name of a type, without its type arguments.</summary>
    public static string NameOf(TreeNode type) =>
        type.Type switch
        {
            "qualified_name" or "alias_qualified_name" or "member_access_expression" => NameOf(type["name"]!),
            "generic_name" or "nullable_type" => NameOf(type.FirstPart!),
            _ => type.Text.TrimStart('@'),
        };

    /// <summary>Reads a name that may be a type from another file.</summary>
    public Form TypeName(TreeNode node)
    {
        var name = NameOf(node);
        if (name is [>= 'A' and <= 'Z', ..] and not ("Migration" or "ActiveProvider"))
        {
            _usedTypes.Add(name);
        }

        return new NameForm(name);
    }

    public List<Form> ArgumentsIn(TreeNode? list) => ReadAll(list?.Parts ?? []);

    /// <summary>Reads an expression whose value is dropped.</summary>
    public Form ForEffect(TreeNode? node) => AsStatement(Read(node));

    protected override Form? Lower(TreeNode node) =>
        LowerExpression(node) ?? LowerStatement(node) ?? Creations.Lower(node) ?? Definitions.Lower(node);

    private Form? LowerExpression(TreeNode node) =>
        node.Type switch
        {
            "identifier" or "generic_name" or "predefined_type" or "implicit_parameter" => new NameForm(NameOf(node)),
            "qualified_name" or "alias_qualified_name" => new NameForm(NameOf(node)),
            "declaration_expression" => Read(node["name"]),
            "this" => new NameForm(NameForm.Self),
            "base" => new NameForm(NameForm.Super),
            "member_access_expression" => new MemberForm(Owner(node["expression"]!), NameOf(node)),
            "conditional_access_expression" => ConditionalAccess(node),
            "element_access_expression" => new IndexForm(Read(node["expression"]), Read(node["subscript"]!.FirstPart)),
            "invocation_expression" => Call(node["function"]!, node["arguments"]),
            "argument" or "attribute_argument" => Argument(node),
            "await_expression" => new AwaitForm(Read(node.FirstPart)),
            "string_literal" or "verbatim_string_literal" or "raw_string_literal" => CSharpStrings.Read(node, this),
            "interpolated_string_expression" or "character_literal" => CSharpStrings.Read(node, this),
            "integer_literal" => Number(node.Text.TrimEnd('u', 'U', 'l', 'L')),
            "real_literal" => Number(node.Text.TrimEnd('f', 'F', 'd', 'D', 'm', 'M')),
            "boolean_literal" => Literal(Value.Of(node.Text == "true")),
            "null_literal" => Literal(Value.Null),
            "typeof_expression" => new CallForm(new NameForm("typeof"), []) { TypeArguments = [node["type"]!.Text] },
            "parenthesized_expression" or "checked_expression" or "arrow_expression_clause" => Read(node.FirstPart),
            "cast_expression" => Read(node["value"]),
            "as_expression" => Read(node["left"]),
            "binary_expression" => Binary(node),
            "prefix_unary_expression" => Unary(node, node.Children[0].Text),
            "postfix_unary_expression" when node.Has("!") => Read(node.FirstPart),
            "postfix_unary_expression" => Unary(node, node.Children[^1].Text),
            "is_pattern_expression" => Matches(Read(node["expression"]), node["pattern"]),
            "conditional_expression" or "if_statement" => If(node),
            "switch_expression" => SwitchExpression(node),
            "assignment_expression" => Assignment(node),
            _ => null,
        };

    private Form? LowerStatement(TreeNode node) =>
        node.Type switch
        {
            "expression_statement" or "global_statement" => ForEffect(node.FirstPart),
            "block" => Block(node),
            "local_declaration_statement" or "field_declaration" => Read(node.ChildOfType("variable_declaration")),
            "variable_declaration" => Statements(node.Parts.Where(part => part.Type == "variable_declarator")),
            "variable_declarator" => Variable(node),
            "using_statement" or "lock_statement" => Statements(node.Parts) with { HasOwnScope = true },
            "catch_clause" or "finally_clause" or "checked_statement" => Read(node.ChildOfType("block")),
            "foreach_statement" => new ForEachForm(Read(node["left"]), Read(node["right"]), Read(node["body"])),
            "for_statement" => For(node),
            "while_statement" => new WhileForm(Read(node["condition"]), Read(node["body"])),
            "switch_statement" => Switch(node),
            "try_statement" => new TryForm(
                Read(node["body"]),
                ReadAll(node.Parts.Where(part => part.Type == "catch_clause")),
                ReadOptional(node.ChildOfType("finally_clause"))
            ),
            "return_statement" => new JumpForm(Jump.Return, ReadOptional(node.FirstPart)),
            "throw_statement" or "throw_expression" => new JumpForm(Jump.Throw),
            "break_statement" => new JumpForm(Jump.Break),
            "continue_statement" => new JumpForm(Jump.Continue),
            "empty_statement" or "using_directive" or "file_scoped_namespace_declaration" => Literal(Value.Null),
            _ => null,
        };

    private Form Owner(TreeNode node) => node.Type == "identifier" ? TypeName(node) : Read(node);

    /// <summary>Local functions count from the start of their block.</summary>
    private BlockForm Block(TreeNode node)
    {
        var statements = node.Parts.OrderByDescending(part => part.Type == "local_function_statement");
        return Statements(statements) with { HasOwnScope = true };
    }

    private MemberForm? ConditionalAccess(TreeNode node) =>
        node.ChildOfType("member_binding_expression")?["name"] is { } name
            ? new MemberForm(Read(node["condition"]), NameOf(name))
            : null;

    private Form Call(TreeNode callee, TreeNode? arguments)
    {
        if (callee.Type == "identifier" && callee.Text == "nameof" && arguments?.FirstPart?.FirstPart is { } named)
        {
            return Text(NameOf(named));
        }

        var typeArguments = (callee["name"] ?? callee).ChildOfType("type_argument_list")?.Parts ?? [];
        return new CallForm(Read(callee), ArgumentsIn(arguments))
        {
            TypeArguments = [.. typeArguments.Select(type => type.Text)],
        };
    }

    private Form Argument(TreeNode node)
    {
        var value = Read(node.Children[^1]);
        return node["name"] is { } name ? new PairForm(Text(NameOf(name)), value) : value;
    }

    private Form Unary(TreeNode node, string symbol)
    {
        var operand = Read(node.FirstPart);
        if (symbol is not ("++" or "--"))
        {
            return new OperatorForm(SharedSymbol(symbol), [operand]);
        }

        return new AssignForm(operand, new OperatorForm(symbol[..1], [operand, Literal(Value.Of(1))]), Declares: false);
    }

    private Form Assignment(TreeNode node)
    {
        if (node["operator"]?.Text != "=")
        {
            return CompoundAssignment(node);
        }

        var isDiscarded = node["left"]?.Text == "_";
        return isDiscarded
            ? ForEffect(node["right"])
            : new AssignForm(Read(node["left"]), Read(node["right"]), Declares: false);
    }

    private AssignForm Variable(TreeNode node)
    {
        var value = node.Has("=") ? Read(node.Children[^1]) : Literal(Value.Unknown);
        return new AssignForm(Read(node.FirstPart), value, Declares: true);
    }

    private IfForm If(TreeNode node) =>
        new(Read(node["condition"]), Read(node["consequence"]), ReadOptional(node["alternative"]));

    private BlockForm For(TreeNode node)
    {
        var condition = ReadOptional(node["condition"]) ?? Literal(Value.True);
        var loop = new WhileForm(condition, Read(node["body"]), Statements(node.All("update")));
        return new BlockForm([Statements(node.All("initializer")), loop], HasOwnScope: true);
    }

    private Form Matches(Form subject, TreeNode? pattern) =>
        pattern?.Type switch
        {
            "discard" => Literal(Value.True),
            "constant_pattern" => new OperatorForm("==", [subject, Read(pattern.Children[0])]),
            "parenthesized_pattern" => Matches(subject, pattern.FirstPart),
            "negated_pattern" => Not(Matches(subject, pattern.FirstPart)),
            "or_pattern" => new OperatorForm("or", [.. pattern.Parts.Select(part => Matches(subject, part))]),
            _ => Literal(Value.Unknown),
        };

    private Form TestOf(TreeNode clause)
    {
        var test = Matches(Subject, clause.FirstPart);
        return clause.ChildOfType("when_clause") is { } guard
            ? new OperatorForm("and", [test, Read(guard.FirstPart)])
            : test;
    }

    private BlockForm SwitchExpression(TreeNode node)
    {
        var chain = Literal(Value.Unknown);
        foreach (var arm in node.Parts.Skip(1).Reverse())
        {
            chain = new IfForm(TestOf(arm), Read(arm.Children[^1]), chain);
        }

        return new BlockForm([Declare(Subject.Name, Read(node.FirstPart)), chain], HasOwnScope: true);
    }

    /// <summary>A case without statements shares those of the next. A loop of one round takes the break.</summary>
    private ForEachForm Switch(TreeNode node)
    {
        var cases = new List<(Form Test, Form Body)>();
        Form body = new BlockForm([]);
        var chain = body;
        foreach (var section in node["body"]!.Parts.Reverse())
        {
            var statements = Statements(section.Children.SkipWhile(child => child.Type != ":"));
            body = statements.Statements.Count > 0 ? statements : body;
            if (section.Has("default"))
            {
                chain = body;
            }
            else
            {
                cases.Add((TestOf(section), body));
            }
        }

        chain = cases.Aggregate(chain, (otherwise, clause) => new IfForm(clause.Test, clause.Body, otherwise));
        return new ForEachForm(Subject, new ListForm([Read(node["value"])]), chain);
    }
}
