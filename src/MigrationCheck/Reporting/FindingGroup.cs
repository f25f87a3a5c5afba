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

internal static class FindingGroups
{
    public static FindingGroup Of(Finding finding) =>
        finding.Rule.Category switch
        {
            _ when finding.IsAcknowledged => FindingGroup.Acknowledged,
            RuleCategory.History => FindingGroup.History,
            RuleCategory.Lock => FindingGroup.Lock,
            RuleCategory.Destructive => FindingGroup.Destructive,
            RuleCategory.AlwaysFails or RuleCategory.FailsOnData when finding.IsCertain => FindingGroup.WillFail,
            _ => FindingGroup.MayFail,
        };
}
