using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Locking;

/// <summary>Reports an index build that, on a retry, would keep the invalid index of a failed attempt.</summary>
internal sealed class InvalidIndexKeptRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.InvalidIndexKept;

    public bool LooksAt(Operation operation) => operation is CreateIndex { Concurrently: true, IfNotExists: true };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step is not { Operation: CreateIndex { Name: { } name }, Table: { } table })
        {
            return;
        }

        var target = Targets.Of(table) with { Name = name };
        if (step.Database.Deploy.DroppedIndexes.Contains((step.Catalog.Now.Migration, table.Schema.Name, name)))
        {
            outcomes.Prove(target, "the migration drops the index first");
            return;
        }

        const string Help = "Drop the index first with DROP INDEX CONCURRENTLY IF EXISTS, or leave IF NOT EXISTS out.";
        var message =
            $"If building index {name} fails, it stays behind as invalid, and on a retry IF NOT EXISTS keeps it.";
        var fix = DropFirst(step, table, name);
        outcomes.Report(new Violation(target, message) { Remedy = () => new Remedy(Help, fix) });
    }

    // Where a second statement would make the file a transaction, CONCURRENTLY could no longer run.
    private static Rewrite? DropFirst(Step step, Table table, string name)
    {
        var staysOutsideTransaction =
            Autocommit.StaysOn(step) || (Autocommit.IsOn(step) && step.Database.Tool.RefusesMixing);
        if (step.Text is null || !staysOutsideTransaction)
        {
            return null;
        }

        var index = new QualifiedName(table.Schema.IsImplied ? null : table.Schema.Name, name);
        return new Rewrite { Before = [$"DROP INDEX CONCURRENTLY IF EXISTS {Identifier.Quote(index)}"] };
    }
}
