using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>One of a model's <c>indexes</c> or <c>constraints</c>, as SQL.</summary>
/// <param name="IsIndex">It is made with CREATE INDEX, as is a unique constraint with a condition.</param>
/// <param name="Opening">What comes before its keys, such as <c>UNIQUE </c> or <c>USING gin </c>.</param>
/// <param name="Ending">What comes after its keys.</param>
internal sealed record Definition(string Name, bool IsIndex, string Opening, string Ending)
{
    public bool IsUnique { get; init; }

    /// <summary>The columns of its keys. They stay apart, since a deferred index follows a renamed column.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>For each of the <see cref="Columns"/>, what follows it. Without columns, the keys themselves.</summary>
    public IReadOnlyList<string> Keys { get; init; } = [];

    public bool HasHole => Keys.Contains(TextValue.Hole);

    public string Sql
    {
        get
        {
            var keys = Columns.Count == 0 ? Keys : Columns.Zip(Keys, (name, rest) => DjangoNames.Quote(name) + rest);
            return $"{Opening}({string.Join(", ", keys)}){Ending}";
        }
    }
}
