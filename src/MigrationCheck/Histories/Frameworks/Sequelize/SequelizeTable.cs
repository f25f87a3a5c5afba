using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>A table as a call names it: by a string, or by an object with <c>tableName</c> and <c>schema</c>.</summary>
internal sealed class SequelizeTable
{
    /// <param name="options">For the calls whose options may name the schema.</param>
    public SequelizeTable(Value? table, Value? options = null)
    {
        var schema = table?.AsMap?["schema"] ?? options?.AsMap?["schema"];
        var name = ScriptLiterals.Text(table?.AsMap?["tableName"] ?? table);
        Name = new QualifiedName(schema is null || schema.IsNull ? null : ScriptLiterals.Text(schema), name);
    }

    public QualifiedName Name { get; }

    public string Quoted => Identifier.Quote(Name);

    public string EnumFor(string column) => Identifier.Quote(Name with { Name = $"enum_{Name.Name}_{column}" });

    /// <summary>
    /// Each capital gets an underscore, so <c>Orders</c> and <c>UserId</c> give <c>orders__user_id</c>.
    /// </summary>
    public string IndexNameFor(IEnumerable<string> columns, string? prefix = null)
    {
        var joined = $"{(prefix ?? Name.Name).Replace('.', '_')}_{string.Join('_', columns)}";
        var spaced = string.Concat(
            joined.Select(letter => char.IsAsciiLetterUpper(letter) ? $"_{letter}" : $"{letter}")
        );
        return (spaced.StartsWith('_') ? spaced[1..] : spaced).ToLowerInvariant();
    }
}
