using MigrationCheck.Histories.Frameworks.Scripts;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>Advice in the words of the query interface. Raw SQL keeps the advice in SQL.</summary>
internal static class SequelizeAdvice
{
    private const string Raw = "queryInterface.sequelize.query";

    public static string? For(AdviceRequest request)
    {
        if (request.IsRawSql)
        {
            return null;
        }

        var hasModelDefault = Mentions("UUIDV") || Mentions(".NOW");
        var aboutDefaults = hasModelDefault
            ? "UUIDV4 and NOW are only applied by models; the database needs Sequelize.fn(\"gen_random_uuid\") or "
                + "Sequelize.fn(\"now\"). "
            : "";
        var aboutResets = Mentions(".changeColumn(")
            ? "changeColumn drops the default unless the call repeats it. "
            : "";
        return AdviceTopics.Of(request) switch
        {
            AdviceTopic.RequiredNewColumn => aboutDefaults
                + "Give the column a defaultValue. Or add it with allowNull: true, fill it with bulkUpdate, and then "
                + "call changeColumn with allowNull: false.",
            AdviceTopic.NullRows =>
                "Fill the rows that are NULL first, with queryInterface.bulkUpdate before this call.",
            AdviceTopic.RunningCode => aboutDefaults
                + aboutResets
                + "Give the column a defaultValue, or keep allowNull: true until the code that sets it is deployed.",
            AdviceTopic.IndexLock => "Give addIndex the option concurrently: true, and no transaction.",
            AdviceTopic.KeyLock => "Call addIndex with unique: true and concurrently: true, and no transaction. Then "
                + $"add the constraint with {Raw}(\"ALTER TABLE ... ADD CONSTRAINT ... USING INDEX ...\").",
            AdviceTopic.ValidationLock => $"The query interface cannot skip the scan. Add the constraint with {Raw}"
                + "(\"ALTER TABLE ... NOT VALID\"), and validate it in a later deploy.",
            AdviceTopic.Rewrite =>
                "Add a nullable column with addColumn, fill it in batches, and switch the model to it.",
            AdviceTopic.Rename =>
                "Keep the name in the database, and rename only the model or its attribute, with tableName or field.",
            AdviceTopic.Drop => "Remove it from the models and deploy that first. Drop it in a later deploy.",
            _ => null,
        };

        bool Mentions(string text) => request.Code.Contains(text, StringComparison.Ordinal);
    }
}
