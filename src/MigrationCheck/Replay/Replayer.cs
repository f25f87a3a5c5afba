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
    private bool _isTransactionLeftOpen;

    public Replayer(MigrationTool tool, int postgresVersion, IReplayObserver observer)
    {
        Database = new Database(tool, postgresVersion);
        _observer = observer;
        _interpreter = new Interpreter(Database, observer);
        Catalog.OutsidePath.IsSetByTool = tool.SetsDefaultSchema;
    }

    public Database Database { get; }

    private Catalog Catalog => Database.Catalog;

    private Transaction Transaction => Database.Transaction;

    /// <param name="isChecked">False when no rule will look at the migration's deploy.</param>
    public void Run(ParsedMigration migration, bool isChecked = true)
    {
        StartMigration();
        Database.Rows.AreFollowed = isChecked;
        Catalog.OutsideNamePrefixes.UnionWith(migration.Script.OutsideNamePrefixes);
        var opaqueSteps = new Queue<OpaqueStep>(migration.Script.OpaqueSteps);
        var appliedCount = AppliedSections.Count(migration, Catalog);
        foreach (var (section, statements) in migration.Sections.Skip(appliedCount))
        {
            if (section.StartsDeploy)
            {
                EndDeploy();
                StartMigration();
                Database.Rows.AreFollowed = isChecked;
            }

            var runs = WhetherRuns(section);
            if (runs is null)
            {
                RunConditionalSection(migration, section, statements, opaqueSteps);
            }
            else if (runs.Value)
            {
                RunSection(migration, section, statements, opaqueSteps, Frame.TopLevel);
            }
        }

        SkipOpaqueSteps(migration, opaqueSteps, beforeOffset: int.MaxValue);
    }

    /// <summary>Stands in for a migration that cannot be read, which may have done anything.</summary>
    public void RunUnknown()
    {
        StartMigration();
        Database.ApplyDoubt(Doubt.All);
    }

    /// <summary>
    /// Ends the deploy. The application runs before the next one, so what was known about the rows is forgotten.
    /// </summary>
    public void EndDeploy()
    {
        Commit();
        if (_lastSite is { } site)
        {
            var step = new WritableStep(Database, site, new DeployEnded(), Frame.TopLevel);
            _observer.Before(step);
            DropTemporaryRelations(step);
        }

        _lastSite = null;
        Catalog.RemovedNames.Clear();
        Database.StartDeploy();
    }

    private void StartMigration()
    {
        Catalog.Now = Catalog.Now with { Migration = Catalog.Now.Migration + 1 };
        Catalog.SearchPath = null;
    }

    private void DropTemporaryRelations(WritableStep step)
    {
        var relations = Catalog.FindSchema(Schema.Temporary)?.Relations.Values ?? [];
        ObjectChanges.Remove(step, [.. relations]);
    }

    /// <summary>Null when the section may or may not run.</summary>
    private bool? WhetherRuns(ScriptSection section)
    {
        if (!section.IsConditional)
        {
            return true;
        }

        if (section.Condition is null)
        {
            return null;
        }

        var question = ScriptParser.Parse(SqlText.Of($"SELECT WHERE {section.Condition}")).ToList();
        var condition = question.AllOperations().OfType<Select>().FirstOrDefault()?.Query.Where;
        return condition is null
            ? null
            : new CatalogGuard(Catalog, new Dictionary<string, Variable>()).Decide(condition);
    }

    private void RunConditionalSection(
        ParsedMigration migration,
        ScriptSection section,
        IEnumerable<Statement> statements,
        Queue<OpaqueStep> opaqueSteps
    )
    {
        var frame = Frame.TopLevel with { IsGuarded = true, CodeGuard = section.Guard };
        _interpreter.Conditionally(() =>
        {
            RunSection(migration, section, statements, opaqueSteps, frame);

            // The interpreter passes a result through, and a section has none.
            return true;
        });
    }

    private void RunSection(
        ParsedMigration migration,
        ScriptSection section,
        IEnumerable<Statement> statements,
        Queue<OpaqueStep> opaqueSteps,
        Frame frame
    )
    {
        var opener = OpenerOf(section.Transaction, statements);
        BeginSection(section, opener);
        NoteMixedCommands(migration, section, statements, opener);
        foreach (var statement in statements)
        {
            SkipOpaqueSteps(migration, opaqueSteps, beforeOffset: statement.Text.Span.Start);
            _lastSite = new Site(migration.Migration, migration.Script, statement, statement.Text.Span);
            _interpreter.Run(_lastSite, frame);
            EndStatement(opener);
        }

        EndSection(migration, section);
    }

    /// <summary>What holds a section's statements in one transaction, when the tool runs it in that mode.</summary>
    private static TransactionOpener OpenerOf(TransactionMode mode, IEnumerable<Statement> statements) =>
        mode switch
        {
            TransactionMode.Wrapped or TransactionMode.WholeDeploy => TransactionOpener.Tool,
            TransactionMode.Implicit when MayBeSeveral(statements) => TransactionOpener.Query,
            TransactionMode.Automatic when !statements.Any(NeedsAutocommit) => TransactionOpener.Tool,
            _ => TransactionOpener.None,
        };

    // Statements that are not in a list come from a file so large that it is parsed while it runs.
    private static bool MayBeSeveral(IEnumerable<Statement> statements) =>
        statements is not List<Statement> { Count: <= 1 };

    private static bool NeedsAutocommit(Statement statement) =>
        statement.Operations.Any(operation => operation is Parsing.Syntax.NeedsAutocommit);

    private void BeginSection(ScriptSection section, TransactionOpener opener)
    {
        var hasOwnTransaction = section.Transaction != TransactionMode.WholeDeploy && !_isTransactionLeftOpen;
        if (hasOwnTransaction && Transaction.Opener == TransactionOpener.Tool)
        {
            Commit();
        }

        Transaction.Mode = section.Transaction;
        if (Transaction.Opener != TransactionOpener.Written)
        {
            Transaction.Opener = opener;
        }
    }

    private void NoteMixedCommands(
        ParsedMigration migration,
        ScriptSection section,
        IEnumerable<Statement> statements,
        TransactionOpener opener
    )
    {
        var toolChoseAutocommit = section.Transaction == TransactionMode.Automatic && opener == TransactionOpener.None;
        Transaction.IsMixed = toolChoseAutocommit && !statements.All(NeedsAutocommit);
        if (Transaction.IsMixed && migration.Migration.State != ChangeState.Added)
        {
            Transaction.MayMix = true;
        }
    }

    /// <summary>Commits the statement that has just run, unless something keeps its transaction open.</summary>
    private void EndStatement(TransactionOpener sectionOpener)
    {
        if (Transaction.Opener != TransactionOpener.None)
        {
            return;
        }

        // Within one query, a COMMIT is followed at once by the next transaction.
        if (sectionOpener == TransactionOpener.Query)
        {
            Transaction.Opener = TransactionOpener.Query;
        }

        Transaction.End();
    }

    private void EndSection(ParsedMigration migration, ScriptSection section)
    {
        _isTransactionLeftOpen = section.LeavesTransactionOpen;
        if (section.Transaction == TransactionMode.WholeDeploy || section.LeavesTransactionOpen)
        {
            return;
        }

        // A BEGIN written in one section of a file may have its COMMIT in a later one.
        var mayCommitLater =
            Transaction.Opener == TransactionOpener.Written && section != migration.Sections[^1].Section;
        if (!mayCommitLater)
        {
            Commit();
        }
    }

    private void Commit()
    {
        Transaction.End();
        Transaction.Opener = TransactionOpener.None;
    }

    /// <summary>Takes the steps that come before the offset off the queue, and admits what they may do.</summary>
    private void SkipOpaqueSteps(ParsedMigration migration, Queue<OpaqueStep> steps, int beforeOffset)
    {
        while (steps.Count > 0 && steps.Peek().Offset < beforeOffset)
        {
            var step = steps.Dequeue();
            var emptySpan = new TextSpan(step.Offset, step.Offset);
            var emptyStatement = new Statement(new SqlText(migration.Script.Sql, emptySpan), []);
            var site = new Site(migration.Migration, migration.Script, emptyStatement, emptySpan);
            if (step.PartlyKnownSql is { } sql)
            {
                _interpreter.SkipPartlyKnown(site, step.Reason, sql);
            }
            else
            {
                _interpreter.Skip(site, step.Reason, DoubtOf(step.Reach));
            }
        }
    }

    private static Doubt DoubtOf(Reach reach) =>
        reach switch
        {
            Reach.Nothing => Doubt.None,
            Reach.Rows => Doubt.Rows,
            Reach.NewObjects => Doubt.Rows | Doubt.Additions,
            _ => Doubt.All,
        };
}
