using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Replay;

/// <summary>Runs a history's migrations one after another, as its tool would, against the modelled database.</summary>
internal sealed class Replayer
{
    private readonly IReplayObserver _observer;
    private readonly Interpreter _interpreter;
    private Site? _lastSite;

    public Replayer(MigrationTool tool, int postgresVersion, IReplayObserver observer)
    {
        Database = new Database(tool, postgresVersion);
        (_observer, _interpreter) = (observer, new Interpreter(Database, observer));
        Catalog.OutsidePath.IsSetByTool = tool.SetsDefaultSchema;
    }

    public Database Database { get; }

    private Catalog Catalog => Database.Catalog;

    private Transaction Transaction => Database.Transaction;

    public void Run(ParsedMigration migration)
    {
        StartMigration();
        var script = migration.Script;
        var opaque = new Queue<OpaqueStep>(script.OpaqueSteps);
        foreach (var (section, statements) in migration.Sections.Skip(AppliedSections.Count(migration, Catalog)))
        {
            if (section.StartsDeploy)
            {
                EndDeploy();
                StartMigration();
            }

            if (section.IsConditional)
            {
                _interpreter.Conditionally(() =>
                    RunSection(migration, section, statements, opaque, Frame.TopLevel with { IsGuarded = true })
                );
            }
            else
            {
                RunSection(migration, section, statements, opaque, Frame.TopLevel);
            }
        }

        SkipOpaqueSteps(migration, opaque, int.MaxValue);
    }

    /// <summary>A migration that cannot be read may have done anything.</summary>
    public void RunUnknown()
    {
        StartMigration();
        Database.Admit(Doubt.All);
    }

    /// <summary>Ends the deploy. The application runs before the next, so what was known of the rows lapses.</summary>
    public void EndDeploy()
    {
        Commit();
        if (_lastSite is { } site)
        {
            var step = new WritableStep(Database, site, new DeployEnded(), Frame.TopLevel);
            _observer.Before(step);
            ObjectChanges.Remove(
                step,
                [.. Catalog.FindSchema(Schema.Temporary)?.Relations.Values.AsEnumerable() ?? []]
            );
        }

        _lastSite = null;
        Database.StartDeploy();
    }

    private void StartMigration()
    {
        Catalog.Now = Catalog.Now with { Migration = Catalog.Now.Migration + 1 };
        Catalog.SearchPath = null;
    }

    private bool RunSection(
        ParsedMigration migration,
        ScriptSection section,
        IEnumerable<Statement> statements,
        Queue<OpaqueStep> opaque,
        Frame frame
    )
    {
        var opener = OpenerOf(section.Transaction, statements);
        if (section.Transaction != TransactionMode.WholeDeploy && Transaction.Opener == TransactionOpener.Tool)
        {
            Commit();
        }

        Transaction.Mode = section.Transaction;
        Transaction.IsMixed =
            (section.Transaction, opener) is (TransactionMode.Automatic, TransactionOpener.None)
            && !statements.All(NeedsAutocommit);
        Transaction.MayMix |= Transaction.IsMixed && migration.Migration.State != ChangeState.Added;
        Transaction.Opener = Transaction.Opener == TransactionOpener.Written ? TransactionOpener.Written : opener;
        foreach (var statement in statements)
        {
            SkipOpaqueSteps(migration, opaque, statement.Text.Span.Start);
            _interpreter.Run(
                _lastSite = new Site(migration.Migration, migration.Script, statement, statement.Text.Span),
                frame
            );
            if (Transaction.Opener == TransactionOpener.None)
            {
                // Within one query, a COMMIT is followed at once by the next transaction.
                Transaction.Opener = opener == TransactionOpener.Query ? opener : TransactionOpener.None;
                Transaction.End();
            }
        }

        // A BEGIN written in one section of a file may end in a later one.
        if (
            section.Transaction != TransactionMode.WholeDeploy
            && (Transaction.Opener != TransactionOpener.Written || section == migration.Sections[^1].Section)
        )
        {
            Commit();
        }

        return true;
    }

    private static TransactionOpener OpenerOf(TransactionMode mode, IEnumerable<Statement> statements) =>
        mode switch
        {
            TransactionMode.Wrapped or TransactionMode.WholeDeploy => TransactionOpener.Tool,
            TransactionMode.Implicit when statements is not List<Statement> { Count: <= 1 } => TransactionOpener.Query,
            TransactionMode.Automatic when !statements.Any(NeedsAutocommit) => TransactionOpener.Tool,
            _ => TransactionOpener.None,
        };

    private static bool NeedsAutocommit(Statement statement) =>
        statement.Operations.Any(operation => operation is Parsing.Syntax.NeedsAutocommit);

    private void Commit()
    {
        Transaction.End();
        Transaction.Opener = TransactionOpener.None;
    }

    private void SkipOpaqueSteps(ParsedMigration migration, Queue<OpaqueStep> steps, int before)
    {
        while (steps.TryPeek(out var step) && step.Offset < before)
        {
            var span = new TextSpan(steps.Dequeue().Offset, step.Offset);
            _interpreter.Skip(
                new Site(
                    migration.Migration,
                    migration.Script,
                    new Statement(new SqlText(migration.Script.Sql, span), []),
                    span
                ),
                step.Reason,
                Doubt.All
            );
        }
    }
}
