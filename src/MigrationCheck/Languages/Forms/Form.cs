using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Forms;

/// <summary>A piece of code in the form that all languages share. As in Ruby, every piece has a value.</summary>
internal abstract record Form
{
    public TextSpan Span { get; init; }
}

/// <summary>A number, a truth value or null.</summary>
internal sealed record LiteralForm(Value Value) : Form;

/// <summary>Characters of a string.</summary>
/// <param name="IsVerbatim">The file has exactly these characters at <see cref="Form.Span"/>.</param>
internal sealed record CharactersForm(string Text, bool IsVerbatim) : Form;

/// <summary>A string made of characters and interpolated values.</summary>
internal sealed record TextForm(IReadOnlyList<Form> Parts, bool IsSymbol = false) : Form;

internal sealed record NameForm(string Name) : Form
{
    // Names that no language allows in its source.
    public const string Self = "<self>";
    public const string Super = "<super>";
    public const string Block = "<block>";
}

internal sealed record MemberForm(Form Target, string Name) : Form;

internal sealed record IndexForm(Form Target, Form Index) : Form;

internal sealed record ListForm(IReadOnlyList<Form> Items) : Form;

/// <param name="Entries">Each is a <see cref="PairForm"/> or a <see cref="SpreadForm"/>.</param>
internal sealed record MapForm(IReadOnlyList<Form> Entries) : Form;

/// <summary>An entry of a map, or a named argument.</summary>
internal sealed record PairForm(Form Key, Form Value) : Form;

/// <summary><c>*items</c>, <c>**options</c> or <c>...items</c>.</summary>
internal sealed record SpreadForm(Form Value, bool IsNamed = false) : Form;

/// <param name="Arguments">Values, <see cref="PairForm"/>s and <see cref="SpreadForm"/>s.</param>
internal sealed record CallForm(Form Callee, IReadOnlyList<Form> Arguments) : Form
{
    /// <summary>Ruby's block.</summary>
    public Form? Block { get; init; }

    /// <summary>As written, such as <c>int</c> in C#'s <c>AddColumn&lt;int&gt;</c>.</summary>
    public IReadOnlyList<string> TypeArguments { get; init; } = [];

    /// <summary>It has no parentheses and no arguments, so in Ruby it may just as well read a variable.</summary>
    public bool IsBare { get; init; }

    /// <summary>It stands alone as a statement, so it is there for its effect.</summary>
    public bool IsStatement { get; init; }
}

/// <param name="Symbol">Python's spelling where languages differ: <c>and</c>, <c>or</c>, <c>not</c>, <c>in</c>.</param>
internal sealed record OperatorForm(string Symbol, IReadOnlyList<Form> Operands) : Form;

internal sealed record AwaitForm(Form Value) : Form;

/// <summary>Something that a reader does not lower. Its parts are still evaluated, and its value is unknown.</summary>
internal sealed record UnknownForm(IReadOnlyList<Form> Parts) : Form;
