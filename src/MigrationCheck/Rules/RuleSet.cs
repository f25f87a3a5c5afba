using MigrationCheck.Rules.Bodies;
using MigrationCheck.Rules.Constraints;
using MigrationCheck.Rules.DataWrites;
using MigrationCheck.Rules.Definitions;
using MigrationCheck.Rules.Drops;
using MigrationCheck.Rules.Locking;
using MigrationCheck.Rules.Names;
using MigrationCheck.Rules.NotNull;
using MigrationCheck.Rules.Partitions;
using MigrationCheck.Rules.Replacing;
using MigrationCheck.Rules.Routines;
using MigrationCheck.Rules.Transactions;
using MigrationCheck.Rules.TypeChanges;
using MigrationCheck.Rules.TypeMismatches;
using MigrationCheck.Rules.Values;

namespace MigrationCheck.Rules;

/// <summary>The rules that look at statements.</summary>
internal static class RuleSet
{
    /// <summary>Rules about statements that always fail come first, because what they find causes the rest.</summary>
    public static IReadOnlyList<IRule> All { get; } =
    [
        new SyntaxErrorRule(),
        new MissingTableRule(),
        new MissingColumnRule(),
        new MissingTableInBodyRule(),
        new MissingColumnInBodyRule(),
        new MissingReferenceRule(),
        new AlreadyExistsRule(),
        new BadRenameRule(),
        new DropColumnInUseRule(),
        new DropTableInUseRule(),
        new DropIndexInUseRule(),
        new TransactionRule(),
        new MissingObjectRule(),
        new CannotReplaceRule(),
        new MissingObjectInBodyRule(),
        new TypeMismatchRule(),
        new DefinitionNotAllowedRule(),
        new InCodeBranches(new MissingTableRule(), isAboutExistence: true),
        new InCodeBranches(new MissingColumnRule(), isAboutExistence: true),
        new InCodeBranches(new MissingReferenceRule(), isAboutExistence: true),
        new InCodeBranches(new AlreadyExistsRule(), isAboutExistence: true),
        new InCodeBranches(new BadRenameRule(), isAboutExistence: true),
        new InCodeBranches(new DropColumnInUseRule()),
        new InCodeBranches(new DropTableInUseRule()),
        new InCodeBranches(new DropIndexInUseRule()),
        new InCodeBranches(new TransactionRule()),
        new InCodeBranches(new MissingObjectRule(), isAboutExistence: true),
        new InCodeBranches(new CannotReplaceRule()),
        new InCodeBranches(new TypeMismatchRule()),
        new InCodeBranches(new DefinitionNotAllowedRule()),
        new NotNullRule(),
        new TypeChangeRule(),
        new UniqueRule(),
        new ConstraintRule(),
        new WriteViolatesConstraintRule(),
        new ValueDoesNotFitRule(),
        new PendingTriggerEventsRule(),
        new PartitionDoesNotFitRule(),
        new IndexEntryTooLargeRule(),
        new RoutineUsesRemovedNameRule(),
        new MissingLockTimeoutRule(),
        new InvalidIndexKeptRule(),
        new DeployWindowRule(),
        new TableRewriteRule(),
        new BlocksWritesRule(),
        new DestructiveChangeRule(),
        new NotNullRevertedRule(),
    ];
}
