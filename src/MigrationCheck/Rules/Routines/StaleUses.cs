using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Rules.Routines;

/// <summary>A routine or trigger that fails on a removed name.</summary>
/// <param name="User">How a message names it.</param>
internal sealed record StaleUse(RemovedName Removed, string User, string SqlState);

/// <summary>Searches routines and triggers for the names that the running deploy has removed.</summary>
internal sealed class StaleUses(IReadOnlyCatalog catalog, LostNameIndex lost)
{
    // The trigger functions among PostgreSQL's extensions raise this for a column that they cannot find.
    private const string TriggeredActionException = "09000";

    private readonly HashSet<(Routine Routine, Firing? Firing)> _followed = [];

    /// <summary>The uses in everything that the application can call or fire.</summary>
    public IEnumerable<StaleUse> Anywhere()
    {
        var routines = catalog.Schemas.SelectMany(schema => schema.Routines.Values).SelectMany(overloads => overloads);
        var suspects = routines.Where(lost.MayOccurIn).ToList();
        var triggers = TablesWithSuspectTriggers(suspects)
            .SelectMany(table => table.Attachments)
            .OfType<Trigger>()
            .Where(trigger => trigger.IsEnabled);

        var uses = new List<StaleUse>();
        foreach (var trigger in triggers)
        {
            uses.AddRange(InArguments(trigger));
            if (trigger.Function is { } function && suspects.Contains(function))
            {
                uses.AddRange(Firing.AllOf(trigger).SelectMany(firing => InBody(function, firing)));
            }
        }

        // A trigger function cannot be called, so it matters only through its triggers.
        var callable = suspects.Where(routine => routine.Definition.Returns?.Name.Name != "trigger");
        return uses.Concat(callable.SelectMany(routine => InBody(routine, firing: null)));
    }

    /// <summary>The uses in what a write fires or a call runs, and in whatever that runs in turn.</summary>
    public IEnumerable<StaleUse> ReachedBy(Operation operation, Frame frame) =>
        operation switch
        {
            CallRoutine call when catalog.FindRoutine(call.Call) is { } routine => Follow(routine, firing: null, frame),
            DataOperation write => FiringsOf(write).SelectMany(firing => Follow(firing, frame)),
            _ => [],
        };

    private static IEnumerable<StaleUse> UsesIn(BodyReader body, Routine routine, Firing? firing)
    {
        var user = firing is null ? routine.Description : $"{routine.Description} of {firing.Trigger.Description}";
        return body.Uses.Select(removed => new StaleUse(removed, user, BodyReader.SqlStateOf(removed)));
    }

    private static bool WatchesColumnsOf(Trigger trigger, DataOperation write)
    {
        if (write is not Update update || trigger.Definition.Columns.Count == 0)
        {
            return true;
        }

        // The trigger depends on the columns of UPDATE OF, which may have been renamed since it was written.
        var watched = trigger.Uses.OfType<Column>().Select(column => column.Name);
        return watched.Intersect(update.Assignments.Select(assignment => assignment.Column)).Any();
    }

    /// <summary>The tables whose triggers run a suspect, or may name a lost column, in the catalog's order.</summary>
    private IEnumerable<Table> TablesWithSuspectTriggers(List<Routine> suspects)
    {
        var dependents = suspects.SelectMany(routine => routine.Dependents).Select(dependency => dependency.Dependent);
        var tables = dependents.OfType<Trigger>().Select(trigger => trigger.Table).ToHashSet();
        tables.UnionWith(lost.TablesWithLostColumns.Where(table => table.Attachments.Count > 0));

        // Going through the whole catalog after each deploy would be quadratic, so it is only done to settle an order.
        if (tables.Count <= 1)
        {
            return tables.Where(IsListed);
        }

        return catalog.Schemas.SelectMany(schema => schema.Relations.Values).OfType<Table>().Where(tables.Contains);

        static bool IsListed(Table table) =>
            !table.Schema.IsDropped && table.Schema.Relations.GetValueOrDefault(table.Name) == table;
    }

    private IEnumerable<Firing> FiringsOf(DataOperation write)
    {
        var tables = catalog.FindTable(write.Table.Name)?.WithDescendants(write.Table.Only) ?? [];
        return tables
            .Where((table, index) => index == 0 || table.IsPartition || write is not Insert)
            .SelectMany(table => Triggers.FiredBy(write, table))
            .Where(trigger => WatchesColumnsOf(trigger, write))
            .Select(trigger => new Firing(trigger, Triggers.EventOf(write)));
    }

    private IEnumerable<StaleUse> InBody(Routine routine, Firing? firing) =>
        UsesIn(BodyReader.Read(lost, routine, firing, Frame.TopLevel), routine, firing);

    private IEnumerable<StaleUse> Follow(Firing firing, Frame frame)
    {
        if (firing.Trigger.Function is { } function)
        {
            return Follow(function, firing, frame);
        }

        return InArguments(firing.Trigger).Where(use => !frame.Swallows(use.SqlState));
    }

    private List<StaleUse> Follow(Routine routine, Firing? firing, Frame frame)
    {
        var isFirstVisit = _followed.Add((routine, firing));
        if (!isFirstVisit)
        {
            return [];
        }

        var body = BodyReader.Read(lost, routine, firing, frame);
        var furtherOn = body.Effects.SelectMany(effect => ReachedBy(effect.Operation, effect.Frame));
        return [.. UsesIn(body, routine, firing), .. furtherOn];
    }

    /// <summary>The uses by the trigger functions that come with PostgreSQL and take the names of columns.</summary>
    private IEnumerable<StaleUse> InArguments(Trigger trigger)
    {
        if (trigger is not { Function: null, Definition.Function.Name: { } function })
        {
            return [];
        }

        var arguments = trigger.Definition.Arguments;
        IEnumerable<string> columns = function switch
        {
            "moddatetime" or "insert_username" or "tsvector_update_trigger_column" => arguments,
            // The second argument is a text search configuration.
            "tsvector_update_trigger" => arguments.Where((_, index) => index != 1),
            // Each column is followed by its sequence.
            "autoinc" => arguments.Where((_, index) => index % 2 == 0),
            _ => [],
        };
        var isBuiltIn = function.StartsWith("tsvector_", StringComparison.Ordinal);
        var sqlState = isBuiltIn ? SqlStates.UndefinedColumn : TriggeredActionException;
        return columns
            .Select(column => lost.ColumnOf(trigger.Table, column))
            .OfType<RemovedName>()
            .Select(removed => new StaleUse(removed, trigger.Description, sqlState));
    }
}
