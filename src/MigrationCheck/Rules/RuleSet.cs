using MigrationCheck.Rules.Constraints;
using MigrationCheck.Rules.Drops;
using MigrationCheck.Rules.Locking;
using MigrationCheck.Rules.Names;
using MigrationCheck.Rules.NotNull;
using MigrationCheck.Rules.Transactions;
using MigrationCheck.Rules.TypeChanges;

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
        new MissingReferenceRule(),
        new AlreadyExistsRule(),
        new BadRenameRule(),
        new DropColumnInUseRule(),
        new DropTableInUseRule(),
        new DropIndexInUseRule(),
        new TransactionRule(),
        new NotNullRule(),
        new TypeChangeRule(),
        new UniqueRule(),
        new ConstraintRule(),
        new DeployWindowRule(),
        new TableRewriteRule(),
        new BlocksWritesRule(),
        new DestructiveChangeRule(),
        new NotNullRevertedRule(),
    ];
}
