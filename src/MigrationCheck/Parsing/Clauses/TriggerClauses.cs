using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads CREATE TRIGGER.</summary>
internal sealed class TriggerClauses(StatementClauses clauses, Node node)
{
    // These are PostgreSQL's values for when a trigger fires.
    private const int After = 0;
    private const int Before = 2;
    private const int InsteadOf = 64;

    private int Timing => node["timing"u8].Integer;

    private Writes Events => (Writes)node["events"u8].Integer;

    private bool IsForEachRow => node["row"u8].IsTrue;

    private bool HasTransitionTables => node["transitionRels"u8].Exists;

    public static void Read(StatementClauses clauses, Node node) => new TriggerClauses(clauses, node).ReadAll();

    private void ReadAll()
    {
        var table = NameReader.Relation(node["relation"u8]);
        clauses.Relation = table;
        clauses.Name = node["trigname"u8].Text;
        var (words, allowed) = Limits();
        clauses.Add(new RelationCommand(table, words, allowed));

        ReadTiming();
        ReadTransitionTables();
        clauses.AddExpression(node["whenClause"u8], Place.TriggerCondition);
        var condition = clauses.Expressions.Optional(node["whenClause"u8]);
        ReadRowsOfCondition(condition);
        clauses.Add(
            new TriggerClause(NameReader.Qualified(node["funcname"u8]), condition)
            {
                IsBefore = Timing == Before,
                IsForEachRow = IsForEachRow,
                HasTransitionTables = HasTransitionTables,
            }
        );

        if (StatementClauses.FirstRepeated(node["columns"u8].Strings()) is { } repeated)
        {
            Refuse(SqlStates.DuplicateColumn, $"lists column {repeated} twice", "List it once.");
        }
    }

    private (string Words, RelationKinds Allowed) Limits()
    {
        if (Timing == InsteadOf)
        {
            return ("An INSTEAD OF trigger", RelationKinds.View);
        }

        if (HasTransitionTables)
        {
            return ("A trigger with transition tables", RelationKinds.Table);
        }

        if (IsForEachRow)
        {
            return ("A BEFORE or AFTER trigger for each row", RelationKinds.AnyTable);
        }

        return Events.HasFlag(Writes.Truncate)
            ? ("A TRUNCATE trigger", RelationKinds.AnyTable)
            : ("A trigger", RelationKinds.AnyTable | RelationKinds.View);
    }

    private void ReadTiming()
    {
        if (IsForEachRow && Events.HasFlag(Writes.Truncate))
        {
            Refuse(
                SqlStates.FeatureNotSupported,
                "cannot fire for each row of a TRUNCATE",
                "Write FOR EACH STATEMENT."
            );
        }

        if (Timing != InsteadOf)
        {
            return;
        }

        if (!IsForEachRow)
        {
            Refuse(
                SqlStates.FeatureNotSupported,
                "is INSTEAD OF, and so must fire for each row",
                "Write FOR EACH ROW."
            );
        }

        if (node["whenClause"u8].Exists || node["columns"u8].Exists)
        {
            const string Problem = "is INSTEAD OF, and so cannot have WHEN or a list of columns";
            Refuse(SqlStates.FeatureNotSupported, Problem, "Make the test in the trigger's function.");
        }
    }

    private void ReadTransitionTables()
    {
        var tables = node["transitionRels"u8].Map(table => table.Unwrapped);
        foreach (var table in tables)
        {
            ReadTransitionTable(table);
        }

        var sides = tables.Select(table => table["isNew"u8].IsTrue ? "NEW" : "OLD");
        var names = tables.Select(table => table["name"u8].Text);
        if ((StatementClauses.FirstRepeated(sides) ?? StatementClauses.FirstRepeated(names)) is { } repeated)
        {
            Refuse(SqlStates.InvalidObjectDefinition, $"has {repeated} twice in REFERENCING", "Use it once.");
        }
    }

    private void ReadTransitionTable(Node table)
    {
        if (!table["isTable"u8].IsTrue)
        {
            Refuse(SqlStates.FeatureNotSupported, "cannot name a row in REFERENCING", "Write OLD TABLE or NEW TABLE.");
        }

        if (Timing != After)
        {
            Refuse(SqlStates.InvalidObjectDefinition, "has transition tables, and so must be AFTER", "Write AFTER.");
        }

        if (Events is not (Writes.Insert or Writes.Update or Writes.Delete) || node["columns"u8].Exists)
        {
            const string Problem = "has transition tables, and so must be for just one of INSERT, UPDATE and DELETE";
            Refuse(SqlStates.FeatureNotSupported, Problem, "Make one trigger for each event, without columns.");
        }

        var isNew = table["isNew"u8].IsTrue;
        if (Events == (isNew ? Writes.Delete : Writes.Insert))
        {
            var problem = isNew ? "is for DELETE, which has no NEW TABLE" : "is for INSERT, which has no OLD TABLE";
            Refuse(SqlStates.InvalidObjectDefinition, problem, "Remove it from REFERENCING.");
        }
    }

    private void ReadRowsOfCondition(Expr? condition)
    {
        var rows = (condition?.Flatten() ?? []).Select(RowReadBy).ToList();
        var readsOld = rows.Contains("old");
        var readsNew = rows.Contains("new");
        const string Split = "Make one trigger for each event, each with its own WHEN.";
        if (!IsForEachRow && (readsOld || readsNew))
        {
            const string Problem = "fires once for a statement, so its WHEN cannot read OLD or NEW";
            Refuse(SqlStates.InvalidObjectDefinition, Problem, "Write FOR EACH ROW.");
        }
        else if (readsOld && Events.HasFlag(Writes.Insert))
        {
            Refuse(SqlStates.InvalidObjectDefinition, "fires on INSERT, so its WHEN cannot read OLD", Split);
        }
        else if (readsNew && Events.HasFlag(Writes.Delete))
        {
            Refuse(SqlStates.InvalidObjectDefinition, "fires on DELETE, so its WHEN cannot read NEW", Split);
        }
    }

    private static string? RowReadBy(Expr part) =>
        part switch
        {
            ColumnRef column => column.Qualifier ?? column.Name,
            Star star => star.Qualifier,
            _ => null,
        };

    private void Refuse(string sqlState, string problem, string help) =>
        clauses.Refuse(sqlState, $"Trigger {clauses.Name} {problem}.", help);
}
