using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Checks that a required column gets a value in every existing row as it is added.</summary>
internal static class NewColumnCheck
{
    public static void Run(Step step, Table table, ColumnDefinition definition, IOutcomes outcomes)
    {
        var type = definition.Type is null ? null : step.Catalog.Resolve(definition.Type);
        var isRequired = definition.IsRequired || type is { RejectsNull: true };
        if (!isRequired)
        {
            return;
        }

        var target = Targets.Of(table, definition.Name);
        var anyRow = new RowGroup(step.Rows.Unconstrained);
        var isUnfilled = definition.InitialValue(step.Rows, table, anyRow) == Constant.Null;

        // After CREATE TABLE IF NOT EXISTS, a table that looks new may have been there before, with rows.
        var mayHaveUnknownRows = isUnfilled && step.Database.Deploy.MayPredate.Contains(table);
        if (!mayHaveUnknownRows && !MayStartAsNull(step, table, definition))
        {
            outcomes.Prove(target, WhyNoNull(step, table, definition));
            return;
        }

        var isCertain = isUnfilled && step.Rows.MayHoldRows(table);
        outcomes.Report(
            new Violation(target, Message(table, definition, type, isUnfilled))
            {
                IsWarning = !isCertain,
                IsCertain = isCertain,
                Explains = isCertain ? NotNullRule.ExplainedByAllNull : [],
                Preflight = NotNullPreflights.ForNewColumn(step, table, definition, isUnfilled),
                Remedy = NotNullRemedies.ForNewColumn(step, table, definition, type),
            }
        );
    }

    private static bool MayStartAsNull(Step step, Table table, ColumnDefinition definition) =>
        step.Rows.IsPossible(table, only: false, (holder, group) =>
            Terms.IsNull(definition.InitialValue(step.Rows, holder, group))
        );

    private static string WhyNoNull(Step step, Table table, ColumnDefinition definition)
    {
        if (!step.Rows.MayHoldRows(table))
        {
            return $"{table.DisplayName} is empty here.";
        }

        var source = SourceOfValues(definition);
        return $"{table.DisplayName}.{definition.Name} is filled by its {source}, which is never NULL.";
    }

    private static string Message(Table table, ColumnDefinition definition, SqlType? type, bool isUnfilled)
    {
        var added = $"{table.DisplayName}.{definition.Name} is added {HowRequired(definition, type)}";
        if (!isUnfilled)
        {
            return $"{added}, but its {SourceOfValues(definition)} may be NULL for existing rows.";
        }

        var lack = definition.Default is null ? "without a default" : "with a default of NULL";
        return $"{added} {lack}, so the statement fails if {table.DisplayName} has any rows.";
    }

    private static string HowRequired(ColumnDefinition definition, SqlType? type) =>
        definition switch
        {
            { NotNullClause: not null } => "NOT NULL",
            { IsRequired: true } => "as a primary key",
            _ => $"with the NOT NULL domain {type}",
        };

    private static string SourceOfValues(ColumnDefinition definition) =>
        definition switch
        {
            { Generated: not null } => "generation expression",
            { IsIdentity: true } => "sequence",
            { Type: { } type } when Builtins.SerialBase(type) is not null => "sequence",
            _ => "default",
        };
}
