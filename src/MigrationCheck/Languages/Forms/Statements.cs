namespace MigrationCheck.Languages.Forms;

/// <param name="HasOwnScope">What it declares is gone at its end.</param>
internal sealed record BlockForm(IReadOnlyList<Form> Statements, bool HasOwnScope = false) : Form;

/// <param name="Target">A name, member or index, or a list or map of targets to take the value apart.</param>
/// <param name="Declares">The name is new in this scope, even if an outer one has it.</param>
internal sealed record AssignForm(Form Target, Form Value, bool Declares) : Form;

/// <summary>A target with the value that it gets when none is given.</summary>
internal sealed record DefaultedForm(Form Target, Form Default) : Form;

internal sealed record IfForm(Form Condition, Form Then, Form? Else) : Form;

internal sealed record ForEachForm(Form Target, Form Items, Form Body) : Form;

/// <param name="Step">Runs after each round, as <c>i++</c> does.</param>
internal sealed record WhileForm(Form Condition, Form Body, Form? Step = null) : Form;

internal enum Jump
{
    None,
    Return,
    Break,
    Continue,
    Throw,

    /// <summary>Ruby's <c>return</c> in a block. It ends at a <see cref="ReturnPointForm"/>.</summary>
    ReturnFromBlock,
}

/// <summary>The body of a method whose blocks may return from it.</summary>
internal sealed record ReturnPointForm(Form Body) : Form;

internal sealed record JumpForm(Jump Kind, Form? Value = null) : Form;

/// <param name="Handlers">The bodies of the clauses that catch errors.</param>
internal sealed record TryForm(Form Body, IReadOnlyList<Form> Handlers, Form? Finally) : Form;

/// <summary>Python's <c>with</c>.</summary>
internal sealed record WithForm(Form Resource, Form? Target, Form Body) : Form;

/// <summary>The value of a module, or of one name in it.</summary>
/// <param name="Module">As written, such as <c>django.db</c> or <c>./helpers</c>.</param>
internal sealed record ImportForm(string Module, string? Name = null) : Form;

/// <summary>Brings in all the names of a module, as Python's <c>import *</c> and Ruby's <c>require</c> do.</summary>
internal sealed record ImportAllForm(string Module) : Form;
