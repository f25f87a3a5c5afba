namespace MigrationCheck.Diagnostics;

/// <summary>Every rule that exists. Users rely on ids and names, so none is ever changed or reused.</summary>
internal static class RuleCatalog
{
    public static RuleDescriptor SyntaxError { get; } =
        new(new RuleId(0), "syntax-error", RuleCategory.AlwaysFails, Severity.Error, "A statement does not parse.")
        {
            UsualSqlState = SqlStates.SyntaxError,
        };

    public static RuleDescriptor MissingTable { get; } =
        new(
            new RuleId(1),
            "missing-table",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "The table, view or index does not exist."
        )
        {
            UsualSqlState = SqlStates.UndefinedTable,
        };

    public static RuleDescriptor MissingColumn { get; } =
        new(
            new RuleId(2),
            "missing-column",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "The column or constraint does not exist."
        )
        {
            UsualSqlState = SqlStates.UndefinedColumn,
        };

    public static RuleDescriptor MissingReference { get; } =
        new(
            new RuleId(3),
            "missing-reference",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "A foreign key points at nothing it can reference."
        )
        {
            UsualSqlState = SqlStates.UndefinedTable,
        };

    public static RuleDescriptor AlreadyExists { get; } =
        new(new RuleId(4), "already-exists", RuleCategory.AlwaysFails, Severity.Error, "The name is taken.");

    public static RuleDescriptor BadRename { get; } =
        new(
            new RuleId(5),
            "bad-rename",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "The new name is taken, or the old one is missing."
        );

    public static RuleDescriptor DropColumnInUse { get; } =
        new(
            new RuleId(15),
            "drop-column-in-use",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "Another object depends on the dropped column."
        )
        {
            UsualSqlState = SqlStates.DependentObjectsExist,
        };

    public static RuleDescriptor DropTableInUse { get; } =
        new(
            new RuleId(16),
            "drop-table-in-use",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "Another object depends on the dropped table, view or type."
        )
        {
            UsualSqlState = SqlStates.DependentObjectsExist,
        };

    public static RuleDescriptor TypeChangeFails { get; } =
        new(
            new RuleId(17),
            "type-change-fails",
            RuleCategory.FailsOnData,
            Severity.Error,
            "Existing values may not fit the new type."
        );

    public static RuleDescriptor NotNullFails { get; } =
        new(
            new RuleId(18),
            "not-null-fails",
            RuleCategory.FailsOnData,
            Severity.Error,
            "A column becomes required and nothing fills it."
        )
        {
            UsualSqlState = SqlStates.NotNullViolation,
        };

    public static RuleDescriptor DropIndexInUse { get; } =
        new(
            new RuleId(19),
            "drop-index-in-use",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "A constraint needs the dropped index."
        )
        {
            UsualSqlState = SqlStates.DependentObjectsExist,
        };

    public static RuleDescriptor NotNullReverted { get; } =
        new(
            new RuleId(28),
            "not-null-reverted",
            RuleCategory.History,
            Severity.Info,
            "An earlier NOT NULL was taken back."
        );

    public static RuleDescriptor DeployWindow { get; } =
        new(
            new RuleId(29),
            "deploy-window",
            RuleCategory.Deploy,
            Severity.Warning,
            "An INSERT from the code still running fails afterwards."
        );

    public static RuleDescriptor UniqueFails { get; } =
        new(
            new RuleId(30),
            "unique-fails",
            RuleCategory.FailsOnData,
            Severity.Warning,
            "Existing rows may repeat a key that becomes unique."
        )
        {
            UsualSqlState = SqlStates.UniqueViolation,
        };

    public static RuleDescriptor ConstraintFails { get; } =
        new(
            new RuleId(31),
            "constraint-fails",
            RuleCategory.FailsOnData,
            Severity.Warning,
            "Existing rows may violate a CHECK or foreign key."
        )
        {
            UsualSqlState = SqlStates.CheckViolation,
        };

    public static RuleDescriptor NotInTransaction { get; } =
        new(
            new RuleId(32),
            "not-in-transaction",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "The statement cannot run in this transaction."
        );

    public static RuleDescriptor TableRewrite { get; } =
        new(
            new RuleId(33),
            "table-rewrite",
            RuleCategory.Lock,
            Severity.Warning,
            "The table is rewritten while reads and writes wait."
        );

    public static RuleDescriptor BlocksWrites { get; } =
        new(
            new RuleId(34),
            "blocks-writes",
            RuleCategory.Lock,
            Severity.Warning,
            "The table is scanned while writes wait."
        );

    public static RuleDescriptor DestructiveChange { get; } =
        new(
            new RuleId(35),
            "destructive-change",
            RuleCategory.Destructive,
            Severity.Warning,
            "Deployed data or names are removed."
        );

    public static RuleDescriptor HistoryChanged { get; } =
        new(
            new RuleId(36),
            "history-changed",
            RuleCategory.Deploy,
            Severity.Warning,
            "A merged migration is edited, removed or overtaken."
        );

    public static RuleDescriptor WriteViolatesConstraint { get; } =
        new(
            new RuleId(37),
            "write-violates-constraint",
            RuleCategory.FailsOnData,
            Severity.Warning,
            "A write may break a key, CHECK or foreign key."
        );

    public static RuleDescriptor ValueDoesNotFit { get; } =
        new(
            new RuleId(38),
            "value-does-not-fit",
            RuleCategory.FailsOnData,
            Severity.Warning,
            "A cast or an assignment may fail on a value."
        );

    public static RuleDescriptor PendingTriggerEvents { get; } =
        new(
            new RuleId(39),
            "pending-trigger-events",
            RuleCategory.FailsOnData,
            Severity.Warning,
            "The table is altered while deferred checks wait."
        )
        {
            UsualSqlState = SqlStates.ObjectInUse,
        };

    public static RuleDescriptor PartitionDoesNotFit { get; } =
        new(
            new RuleId(40),
            "partition-does-not-fit",
            RuleCategory.FailsOnData,
            Severity.Warning,
            "Existing rows may not fit the bounds of a partition."
        )
        {
            UsualSqlState = SqlStates.CheckViolation,
        };

    public static RuleDescriptor IndexEntryTooLarge { get; } =
        new(
            new RuleId(41),
            "index-entry-too-large",
            RuleCategory.FailsOnData,
            Severity.Warning,
            "A value may be too large for a B-tree index."
        )
        {
            UsualSqlState = SqlStates.ProgramLimitExceeded,
        };

    public static RuleDescriptor RoutineUsesRemovedName { get; } =
        new(
            new RuleId(42),
            "routine-uses-removed-name",
            RuleCategory.Deploy,
            Severity.Warning,
            "A trigger or function still uses a dropped or renamed name."
        );

    public static RuleDescriptor MissingLockTimeout { get; } =
        new(
            new RuleId(43),
            "missing-lock-timeout",
            RuleCategory.Deploy,
            Severity.Warning,
            "A strong lock is requested with no lock_timeout."
        )
        {
            IsOffByDefault = true,
        };

    public static RuleDescriptor InvalidIndexKept { get; } =
        new(
            new RuleId(44),
            "invalid-index-kept",
            RuleCategory.Deploy,
            Severity.Warning,
            "A retry would keep an invalid index."
        )
        {
            IsOffByDefault = true,
        };

    public static RuleDescriptor MissingObject { get; } =
        new(
            new RuleId(45),
            "missing-object",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "A type, function, schema or other object does not exist."
        );

    public static RuleDescriptor CannotReplace { get; } =
        new(
            new RuleId(46),
            "cannot-replace",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "CREATE OR REPLACE cannot make this change."
        );

    public static RuleDescriptor TypeMismatch { get; } =
        new(new RuleId(47), "type-mismatch", RuleCategory.AlwaysFails, Severity.Error, "Types do not fit each other.");

    public static RuleDescriptor DefinitionNotAllowed { get; } =
        new(
            new RuleId(48),
            "definition-not-allowed",
            RuleCategory.AlwaysFails,
            Severity.Error,
            "PostgreSQL does not allow this definition."
        );

    /// <summary>In order of id.</summary>
    public static IReadOnlyList<RuleDescriptor> All { get; } =
    [
        SyntaxError,
        MissingTable,
        MissingColumn,
        MissingReference,
        AlreadyExists,
        BadRename,
        DropColumnInUse,
        DropTableInUse,
        TypeChangeFails,
        NotNullFails,
        DropIndexInUse,
        NotNullReverted,
        DeployWindow,
        UniqueFails,
        ConstraintFails,
        NotInTransaction,
        TableRewrite,
        BlocksWrites,
        DestructiveChange,
        HistoryChanged,
        WriteViolatesConstraint,
        ValueDoesNotFit,
        PendingTriggerEvents,
        PartitionDoesNotFit,
        IndexEntryTooLarge,
        RoutineUsesRemovedName,
        MissingLockTimeout,
        InvalidIndexKept,
        MissingObject,
        CannotReplace,
        TypeMismatch,
        DefinitionNotAllowed,
    ];

    /// <summary>The rule with this id or name, in any letter case.</summary>
    public static RuleDescriptor? Find(string idOrName) => All.FirstOrDefault(rule => rule.IsCalled(idOrName));
}
