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
    Rewrite,
    Rename,
    Drop,
}

/// <summary>
/// Sorts findings by their rule and by the SQL that a front end has written, whose keywords are upper case.
/// </summary>
internal static class AdviceTopics
{
    public static AdviceTopic Of(AdviceRequest request)
    {
        var rule = request.Finding.Rule;
        if (rule == RuleCatalog.NotNullFails && Has("ALTER TABLE"))
        {
            return Has(" ADD COLUMN ") ? AdviceTopic.RequiredNewColumn : AdviceTopic.NullRows;
        }

        if (rule == RuleCatalog.DeployWindow && (Has("NOT NULL") || Has("DROP DEFAULT")))
        {
            return AdviceTopic.RunningCode;
        }

        if (rule == RuleCatalog.DestructiveChange && Has(" RENAME "))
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

        if (Has(" REFERENCES ") || Has(" CHECK "))
        {
            return AdviceTopic.ValidationLock;
        }

        return Has(" UNIQUE") || Has(" PRIMARY KEY") ? AdviceTopic.KeyLock : AdviceTopic.Other;

        bool Has(string keywords) => request.Sql.Contains(keywords, StringComparison.Ordinal);
    }
}
