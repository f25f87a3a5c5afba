using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Routines;

/// <summary>
/// One way in which a trigger fires. It decides the tests of TG_OP and TG_TABLE_NAME in its function.
/// </summary>
/// <param name="Event">A single event.</param>
internal sealed record Firing(Trigger Trigger, Writes Event)
{
    private const string CaseVariablePrefix = "__Case__Variable";
    private static readonly string[] CaseSubjects = ["tg_op", "tg_table_name", "tg_relname", "tg_table_schema"];

    private Table Table => Trigger.Table;

    public static IEnumerable<Firing> AllOf(Trigger trigger) =>
        Enum.GetValues<Writes>()
            .Where(write => (trigger.Definition.Events & write) != Writes.None)
            .Select(write => new Firing(trigger, write));

    /// <summary>Whether a condition holds; null when that depends on something else.</summary>
    /// <param name="statement">The IF or CASE statement that the condition belongs to.</param>
    public bool? Decide(Expr condition, Statement statement) =>
        condition switch
        {
            Logic { Kind: LogicKind.Not } not => !Decide(not.Operands[0], statement),
            Logic { Kind: LogicKind.And } all => Combine(all, statement, decisive: false),
            Logic any => Combine(any, statement, decisive: true),
            Operator { Symbol: "=" or "IN" } test => IsAmong(test, statement),
            Operator { Symbol: "<>" or "NOT IN" } test => !IsAmong(test, statement),
            _ => null,
        };

    /// <param name="decisive">The value of one operand that settles the whole.</param>
    private bool? Combine(Logic logic, Statement statement, bool decisive)
    {
        var values = logic.Operands.Select(operand => Decide(operand, statement)).ToList();
        if (values.Contains(decisive))
        {
            return decisive;
        }

        return values.Contains(null) ? null : !decisive;
    }

    private bool? IsAmong(Operator test, Statement statement)
    {
        var values = test.Operands.Select(operand => ValueOf(operand, statement)).ToList();
        return values.Contains(null) ? null : values.Skip(1).Contains(values[0]);
    }

    private string? ValueOf(Expr expression, Statement statement) =>
        expression.WithoutCasts switch
        {
            Literal { Kind: LiteralKind.Text } constant => constant.Value,
            ColumnRef { Qualifier: null } variable => ValueOfVariable(NameBehind(variable.Name, statement)),
            _ => null,
        };

    // PL/pgSQL copies the subject of "CASE TG_OP WHEN ..." into a variable of its own.
    private static string? NameBehind(string variable, Statement statement)
    {
        if (!variable.StartsWith(CaseVariablePrefix, StringComparison.Ordinal))
        {
            return variable;
        }

        var words = statement
            .Text.ToString()
            .ToLowerInvariant()
            .Split([' ', '\t', '(', ')'], StringSplitOptions.RemoveEmptyEntries);
        var subject = words.SkipWhile(word => word != "case").ElementAtOrDefault(1);
        return CaseSubjects.Contains(subject) ? subject : null;
    }

    private string? ValueOfVariable(string? name) =>
        name switch
        {
            "tg_op" => Event.ToString().ToUpperInvariant(),
            // A partitioned table's trigger runs under the name of each partition.
            "tg_table_name" or "tg_relname" when !Table.IsPartitioned => Table.Name,
            "tg_table_schema" when !Table.IsPartitioned => Table.Schema.Name,
            "tg_name" => Trigger.Name,
            _ => null,
        };
}
