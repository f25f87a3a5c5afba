using MigrationCheck.Histories.Frameworks.Scripts;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>Advice in the words of the query runner's table API. Raw SQL keeps the advice in SQL.</summary>
internal static class TypeOrmAdvice
{
    private const string OutsideTransaction =
        "in a migration of its own with \"transaction = false\", which needs migrationsTransactionMode: \"each\"";

    public static string? For(AdviceRequest request)
    {
        if (request.IsRawSql)
        {
            return null;
        }

        var topic = AdviceTopics.Of(request);
        var replacesColumn = request.Code.Contains(".changeColumn", StringComparison.Ordinal);
        if (replacesColumn && topic is AdviceTopic.Drop or AdviceTopic.RequiredNewColumn)
        {
            return "changeColumn drops the column and adds it again when its type or length is spelt differently, "
                + "which loses its data. Change it with queryRunner.query(\"ALTER TABLE ... ALTER COLUMN ...\").";
        }

        return topic switch
        {
            AdviceTopic.RequiredNewColumn =>
                "A TableColumn is NOT NULL unless it has isNullable: true. Give it a default, or add it as nullable, "
                    + "fill it, and make it required once the application sets it.",
            AdviceTopic.NullRows => "Fill the rows that are NULL first, with queryRunner.query(\"UPDATE ...\").",
            AdviceTopic.RunningCode =>
                "Give the column a default, or keep isNullable: true until the code that sets it is deployed.",
            AdviceTopic.IndexLock => $"Give the TableIndex isConcurrent: true, {OutsideTransaction}.",
            AdviceTopic.KeyLock => $"Call createIndex with isUnique and isConcurrent, {OutsideTransaction}. "
                + "Then add the constraint with "
                + "queryRunner.query(\"ALTER TABLE ... ADD CONSTRAINT ... USING INDEX ...\").",
            AdviceTopic.ValidationLock =>
                "The table API cannot skip the scan. Add the constraint with queryRunner.query(\"ALTER TABLE ... NOT "
                    + "VALID\"), and validate it in a later deploy.",
            AdviceTopic.Rewrite =>
                "Add a nullable column with addColumn, fill it in batches, and switch the entity to it.",
            AdviceTopic.Rename =>
                "Keep the name in the database, and rename only the entity or its property with the name option.",
            AdviceTopic.Drop => "Remove it from the entities and deploy that first. Drop it in a later deploy.",
            _ => null,
        };
    }
}
