using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting;

/// <summary>What a finding means to a reviewer, the most urgent first.</summary>
internal enum FindingGroup
{
    WillFail,
    MayFail,
    Lock,
    Destructive,
    Acknowledged,
    History,
}

/// <summary>Sorts findings into the groups that a reviewer sees.</summary>
internal static class FindingGroups
{
    public static FindingGroup Of(Finding finding)
    {
        if (finding.IsAcknowledged)
        {
            return FindingGroup.Acknowledged;
        }

        return finding.Rule.Category switch
        {
            RuleCategory.History => FindingGroup.History,
            RuleCategory.Lock => FindingGroup.Lock,
            RuleCategory.Destructive => FindingGroup.Destructive,
            RuleCategory.AlwaysFails or RuleCategory.FailsOnData when finding.IsCertain => FindingGroup.WillFail,
            _ => FindingGroup.MayFail,
        };
    }

    /// <summary>Whether the finding asks for action: it is neither acknowledged nor about the past.</summary>
    public static bool IsOpen(Finding finding) => Of(finding) < FindingGroup.Acknowledged;
}
