using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>What all of Rails' commands work with during one migration.</summary>
internal sealed class Session(Evaluator code, SqlOutput output, KnownSchema schema, RailsProject project)
{
    public Evaluator Code { get; } = code;

    public SqlOutput Output { get; } = output;

    public KnownSchema Schema { get; } = schema;

    public RailsProject Project { get; } = project;

    public KnownTable? Table(string name) => Schema.Table(RailsNames.Parse(name));

    public KnownColumn? Column(string table, string column) => Table(table)?.Column(column);

    public void Send(Command command, string sql)
    {
        // A hole makes the statement an unknown step that reaches only what the statement names.
        var marker = CommandOptions.AreInDoubt(command) ? $" /* {TextValue.Hole} */" : "";
        Output.Send(command.Place, sql.Insert(sql.IndexOf(' ', StringComparison.Ordinal), marker));
    }

    public void Alter(Command command, string change) =>
        Send(command, $"ALTER TABLE {RailsNames.QuoteTable(command.Table)} {change}");

    /// <summary>Runs the body surely, perhaps or not at all.</summary>
    public void When(bool? condition, Action body)
    {
        if (condition is null)
        {
            Code.Branches.Perhaps(body);
        }
        else if (condition.Value)
        {
            body();
        }
    }

    public Value RunBlock(Command command, params IEnumerable<Value> arguments) =>
        command.Block is { } block ? Code.Call(block, arguments) : Value.Null;

    public void NoteUnreadOptions(Command command)
    {
        foreach (var option in CommandOptions.Unread(command))
        {
            Output.Unknown(command.Place, $"the option {option} of {command.Name}", Reach.Nothing);
        }
    }
}
