namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>What is carried from one revision to the next.</summary>
internal sealed class AlembicHistory(AlembicEnvironment environment)
{
    public TransactionMode Transaction { get; } = environment.Transaction;

    /// <inheritdoc cref="AlembicEnvironment.CanLeaveTransaction"/>
    public bool CanLeaveTransaction { get; } = environment.CanLeaveTransaction;

    public ConstraintNames Names { get; } = new(environment.Convention);

    /// <summary>The enums that <c>create_table</c> has created, each with the revision that last used it.</summary>
    public Dictionary<string, Translation> EnumsOfTables { get; } = [];
}
