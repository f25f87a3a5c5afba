using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>The common findings for which a framework has advice in its own words.</summary>
internal enum AdviceTopic
{
    Other,
    RequiredNewColumn,
    NullRows,

    /// <summary>The application that is still running does not set a column that has become required.</summary>
    RunningCode,
    IndexLock,
    KeyLock,

    /// <summary>A foreign key or a CHECK scans the table.</summary>
    ValidationLock,

    /// <summary>Making a column required scans the table.</summary>
    NotNullLock,
    Rewrite,
    Rename,
    Drop,
}

/// <summary>Sorts findings by their rule and by the SQL that a front end has written.</summary>
internal static class AdviceTopics
{
    /// <summary>Whether the statement has these whole words in a row, in upper or lower case.</summary>
    public static bool HasKeywords(this AdviceRequest request, string keywords)
    {
        var words = request.Sql.Split([' ', '\n', '(', ')', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
        return $" {string.Join(' ', words)} ".Contains($" {keywords} ", StringComparison.OrdinalIgnoreCase);
    }

    public static AdviceTopic Of(AdviceRequest request)
    {
        var rule = request.Finding.Rule;
        if (rule == RuleCatalog.NotNullFails && Has("ALTER TABLE"))
        {
            return Has("ADD COLUMN") ? AdviceTopic.RequiredNewColumn : AdviceTopic.NullRows;
        }

        if (rule == RuleCatalog.DeployWindow && (Has("NOT NULL") || Has("DROP DEFAULT")))
        {
            return AdviceTopic.RunningCode;
        }

        if (rule == RuleCatalog.DestructiveChange && Has("RENAME"))
        {
            return AdviceTopic.Rename;
        }

        if (rule == RuleCatalog.DestructiveChange && (Has("DROP COLUMN") || Has("DROP TABLE")))
        {
            return AdviceTopic.Drop;
        }

        if (rule == RuleCatalog.TableRewrite)
        {
            return AdviceTopic.Rewrite;
        }

        if (rule != RuleCatalog.BlocksWrites)
        {
            return AdviceTopic.Other;
        }

        if (Has("CREATE INDEX") || Has("CREATE UNIQUE INDEX"))
        {
            return AdviceTopic.IndexLock;
        }

        if (Has("REFERENCES") || Has("CHECK"))
        {
            return AdviceTopic.ValidationLock;
        }

        if (Has("UNIQUE") || Has("PRIMARY KEY"))
        {
            return AdviceTopic.KeyLock;
        }

        return Has("SET NOT NULL") ? AdviceTopic.NotNullLock : AdviceTopic.Other;

        bool Has(string keywords) => request.HasKeywords(keywords);
    }
}
