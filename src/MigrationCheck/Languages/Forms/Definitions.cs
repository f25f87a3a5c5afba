namespace MigrationCheck.Languages.Forms;

internal enum ParameterKind
{
    Positional,

    /// <summary>It can only be given by name.</summary>
    Named,
    Rest,
    NamedRest,
    Block,
}

internal sealed record Parameter(Form Target, ParameterKind Kind = ParameterKind.Positional, Form? Default = null);

/// <param name="Name">Null for a lambda or a block.</param>
internal sealed record FunctionForm(string? Name, IReadOnlyList<Parameter> Parameters, Form Body) : Form
{
    /// <summary>It has a <c>self</c> of its own. In Ruby, naming it is enough to call it.</summary>
    public bool IsMethod { get; init; }

    /// <summary>Without a <c>return</c>, it gives the value of its last statement.</summary>
    public bool GivesLastValue { get; init; }

    /// <summary>Python's <c>with</c> calls it, and passes its own body for the function to run at its yield.</summary>
    public bool IsContextManager { get; init; }

    /// <summary>What it returns is awaited.</summary>
    public bool IsAsync { get; init; }
}

/// <param name="Body">What it assigns or declares becomes a member, whether static or not.</param>
internal sealed record ClassForm(string Name, IReadOnlyList<Form> Bases, Form Body) : Form
{
    /// <summary>Decorators, or C#'s attributes.</summary>
    public IReadOnlyList<Form> Decorators { get; init; } = [];
}
