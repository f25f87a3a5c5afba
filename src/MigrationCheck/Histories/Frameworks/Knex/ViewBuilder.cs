using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>What the callback of <c>createView</c> or <c>alterView</c> gets.</summary>
internal sealed class ViewBuilder(KnexFrontEnd knex) : HostValue("view")
{
    private readonly List<string> _alterations = [];
    private string _columns = "";
    private string _query = TextValue.Hole;
    private string _option = "";
    private string _column = TextValue.Hole;

    public override Value? Call(Invocation call)
    {
        var first = ChainCall.Of(call)[0];
        switch (call.Name)
        {
            case "columns":
                _columns = $"({knex.Names(first)})";
                return this;
            case "as":
                _query = QueryOf(first);
                return this;
            case "checkOption" or "cascadedCheckOption":
                _option = "with cascaded check option";
                return this;
            case "localCheckOption":
                _option = "with local check option";
                return this;
            case "column":
                _column = knex.Name(first);
                return this;
            case "rename":
                _alterations.Add($"rename {_column} to {knex.Name(first)}");
                return this;
            case "defaultTo":
                _alterations.Add($"alter {_column} set default {Text(first)}");
                return this;
            default:
                return null;
        }
    }

    /// <param name="view">Its quoted name.</param>
    public List<string> Statements(string method, string view) =>
        method switch
        {
            "createView" => [Create("view", view)],
            "createViewOrReplace" => [Create("or replace view", view)],
            "createMaterializedView" => [Create("materialized view", view)],
            _ => _alterations.ConvertAll(action => $"alter view {view} {action}"),
        };

    private static string QueryOf(Value query) =>
        query switch
        {
            QueryBuilder builder => builder.Statement(),
            RawQuery raw => raw.AsPart(),
            _ => Text(query),
        };

    private string Create(string kind, string view) => Words("create", kind, view, _columns, "as", _query, _option);
}
