using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers Ruby's statements and expressions.</summary>
internal sealed class RubyReader : Reader
{
    private readonly RubyStrings _strings;
    private readonly RubyDefinitions _definitions;

    public RubyReader()
    {
        _strings = new RubyStrings(this);
        _definitions = new RubyDefinitions(this);
    }

    public override Form ReadFile(TreeNode root)
    {
        _strings.FindHeredocs(root);
        return Body(root);
    }

    /// <summary>Statements, which may be followed by <c>rescue</c>, <c>else</c> and <c>ensure</c>.</summary>
    public Form Body(TreeNode? node)
    {
        var parts = PartsOf(node).ToList();
        var body = Statements(parts.Where(part => part.Type is not ("rescue" or "ensure")));
        var handlers = parts.Where(part => part.Type == "rescue").Select(Handler).ToList();
        var cleanUp = parts.Find(part => part.Type == "ensure");
        return handlers.Count == 0 && cleanUp is null ? body : new TryForm(body, handlers, ReadOptional(cleanUp));
    }

    protected override Form? Lower(TreeNode node) =>
        LowerExpression(node) ?? _strings.Lower(node) ?? LowerStatement(node) ?? _definitions.Lower(node);

    // The body of a heredoc may turn up among the children of any node.
    private static IEnumerable<TreeNode> PartsOf(TreeNode? node) =>
        node?.Parts.Where(part => part.Type != "heredoc_body") ?? [];

    // Without a declaration, the e of "rescue => e" would be taken for a call of the migration's method e.
    private Form Handler(TreeNode clause) =>
        clause["variable"]?.FirstPart is { } error
            ? new BlockForm([Declare(error.Text, Literal(Value.Unknown)), Read(clause["body"])])
            : Read(clause["body"]);

    private Form? LowerExpression(TreeNode node) =>
        node.Type switch
        {
            "identifier" when node.Text is "raise" or "fail" => new JumpForm(Jump.Throw),
            "identifier" => new CallForm(new NameForm(node.Text), []) { IsBare = true },
            "constant" or "global_variable" or "class_variable" => new NameForm(node.Text),
            "instance_variable" => new MemberForm(new NameForm(NameForm.Self), node.Text),
            "self" => new NameForm(NameForm.Self),
            "scope_resolution" when node["scope"] is { } scope => new MemberForm(Read(scope), node["name"]!.Text),
            "scope_resolution" => Read(node["name"]),
            "call" => Call(node),
            "super" => new CallForm(new NameForm("super"), []),
            "subshell" => new CallForm(new NameForm("system"), []),
            "yield" => new CallForm(new NameForm(NameForm.Block), ReadAll(PartsOf(node.FirstPart))),
            "integer" or "float" => Number(node.Text),
            "true" => Literal(Value.True),
            "false" => Literal(Value.False),
            "nil" or "empty_statement" or "heredoc_body" or "uninterpreted" => Literal(Value.Null),
            "array" or "string_array" or "symbol_array" or "right_assignment_list" => new ListForm(
                ReadAll(PartsOf(node))
            ),
            "hash" => new MapForm(ReadAll(PartsOf(node))),
            "pair" => Pair(node),
            "splat_argument" => new SpreadForm(Read(node.FirstPart)),
            "hash_splat_argument" => new SpreadForm(Read(node.FirstPart), IsNamed: true),
            "element_reference" => new IndexForm(Read(node["object"]), Read(PartsOf(node).ElementAtOrDefault(1))),
            "binary" => PatternMatch(node) ?? Binary(node),
            "unary" => new OperatorForm(SharedSymbol(node["operator"]!.Text), [Read(node["operand"])]),
            "range" => new OperatorForm(node["operator"]!.Text, [Read(node["begin"]), Read(node["end"])]),
            "parenthesized_statements" => new BlockForm(ReadAll(PartsOf(node))),
            _ => null,
        };

    private Form? LowerStatement(TreeNode node) =>
        node.Type switch
        {
            "then" or "else" or "do" or "begin" or "ensure" or "body_statement" or "block_body" => Body(node),
            "assignment" => Assignment(node),
            "operator_assignment" => OperatorAssignment(node),
            "if" or "elsif" or "conditional" => If(Read(node["condition"]), node),
            "unless" => If(Not(Read(node["condition"])), node),
            "if_modifier" => new IfForm(Read(node["condition"]), AsStatement(Read(node["body"])), Else: null),
            "unless_modifier" => new IfForm(Not(Read(node["condition"])), AsStatement(Read(node["body"])), Else: null),
            "while" or "while_modifier" => new WhileForm(Read(node["condition"]), Read(node["body"])),
            "until" or "until_modifier" => new WhileForm(Not(Read(node["condition"])), Read(node["body"])),
            "for" => new ForEachForm(Target(node["pattern"]!), Read(node["value"]?.FirstPart), Read(node["body"])),
            "case" => Case(node),
            "rescue_modifier" => new TryForm(Read(node["body"]), [Read(node["handler"])], Finally: null),
            "return" when _definitions.IsInBlock => new JumpForm(
                Jump.ReturnFromBlock,
                ReadOptional(node.FirstPart?.FirstPart)
            ),
            "return" or "next" => new JumpForm(Jump.Return, ReadOptional(node.FirstPart?.FirstPart)),
            "break" => new JumpForm(Jump.Break),
            _ => null,
        };

    private Form Call(TreeNode node)
    {
        var name = node["method"]?.Text ?? "call";
        var receiver = node["receiver"];
        var written = PartsOf(node["arguments"]).ToList();
        if (receiver is null && OfKernel(name, written) is { } special)
        {
            return special;
        }

        if (name is "match?" or "match" && written is [var other] && EitherMatch(receiver, other) is { } match)
        {
            return match;
        }

        if (name == "lambda" && ReadOptional(node["block"]) is FunctionForm lambda)
        {
            return lambda with { Body = new ReturnPointForm(lambda.Body) };
        }

        Form callee = receiver is null or { Type: "self" } ? new NameForm(name) : new MemberForm(Read(receiver), name);
        var block = node["block"] ?? written.Find(argument => argument.Type == "block_argument");
        return new CallForm(callee, ReadAll(written.Where(argument => argument != block)))
        {
            Block = ReadOptional(block),
            IsBare = node["arguments"] is null && block is null,
        };
    }

    private Form? PatternMatch(TreeNode node) =>
        node["operator"]?.Text switch
        {
            "=~" => EitherMatch(node["left"], node["right"]),
            "!~" when EitherMatch(node["left"], node["right"]) is { } match => Not(match),
            _ => null,
        };

    private Form? EitherMatch(TreeNode? left, TreeNode? right) =>
        RubyPatterns.Match(right, () => Read(left)) ?? RubyPatterns.Match(left, () => Read(right));

    private Form? OfKernel(string name, List<TreeNode> arguments)
    {
        if (name is "raise" or "fail" or "abort")
        {
            return new JumpForm(Jump.Throw);
        }

        if (name is not ("require" or "require_relative") || arguments is not [{ Type: "string" } file])
        {
            return null;
        }

        var module = (name == "require" ? "" : "./") + file.FirstPart?.Text;
        Imports.Add(module);
        return new ImportAllForm(module);
    }

    // In "null:" without a value, the variable of that name is meant.
    private PairForm Pair(TreeNode node) =>
        new(Read(node["key"]), node["value"] is { } value ? Read(value) : new NameForm(node["key"]!.Text));

    public Form Target(TreeNode node) =>
        node.Type switch
        {
            "identifier" => new NameForm(node.Text),
            "left_assignment_list" or "destructured_left_assignment" or "destructured_parameter" => new ListForm([
                .. node.Parts.Select(Target),
            ]),
            "rest_assignment" when node.FirstPart is { } rest => new SpreadForm(Target(rest)),
            "call" => new MemberForm(Read(node["receiver"]), node["method"]?.Text ?? ""),
            _ => Read(node),
        };

    // Only a block can assign to the variables around it.
    private AssignForm Assignment(TreeNode node) =>
        new(Target(node["left"]!), Read(node["right"]), Declares: !_definitions.IsInBlock);

    private AssignForm OperatorAssignment(TreeNode node) =>
        (AssignForm)CompoundAssignment(node) with
        {
            Target = Target(node["left"]!),
        };

    private IfForm If(Form condition, TreeNode node) =>
        new(condition, Read(node["consequence"]), ReadOptional(node["alternative"]));

    private BlockForm Case(TreeNode node)
    {
        const string Subject = "<case>";
        var chain = Read(node.ChildOfType("else"));
        foreach (var clause in node.Parts.Where(part => part.Type == "when").Reverse())
        {
            var tests = clause
                .All("pattern")
                .Where(pattern => pattern.IsPart)
                .Select(pattern => Test(pattern.FirstPart));
            var any = tests.Aggregate(Literal(Value.False), (left, right) => new OperatorForm("or", [left, right]));
            chain = new IfForm(any, Read(clause["body"]), chain);
        }

        return new BlockForm([Declare(Subject, Read(node["value"])), chain]);

        // A class or a range matches more than what equals it.
        Form Test(TreeNode? pattern) =>
            pattern?.Type switch
            {
                _ when node["value"] is null => Read(pattern),
                "regex" => RubyPatterns.Match(pattern, () => new NameForm(Subject)) ?? Literal(Value.Unknown),
                "range" or "constant" or "splat_argument" => Literal(Value.Unknown),
                _ => new OperatorForm("==", [new NameForm(Subject), Read(pattern)]),
            };
    }
}
