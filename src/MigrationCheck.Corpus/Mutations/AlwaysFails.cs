using MigrationCheck.Corpus.Judging;
using Npgsql;

namespace MigrationCheck.Corpus.Mutations;

/// <summary>Which of PostgreSQL's errors belong to which rule about statements that always fail.</summary>
internal static class AlwaysFails
{
    public static bool Confirms(string rule, PostgresException error) =>
        (rule, error.SqlState) switch
        {
            ("DM-00", "42601") => true,
            ("DM-01", "42P01" or "42704" or "3F000") => true,
            ("DM-02", "42703" or "42704") => true,
            ("DM-03", "42P01" or "42703" or "42704" or "42830" or "3F000") => true,
            ("DM-04", "42P07" or "42701" or "42710" or "42P06" or "42P16") => true,
            (
                "DM-05",
                "42P01"
                    or "42703"
                    or "42704"
                    or "3F000"
                    or "22023"
                    or "42P07"
                    or "42701"
                    or "42710"
                    or "42P06"
            ) => true,
            ("DM-15" or "DM-16" or "DM-19", "2BP01") => true,
            ("DM-32", "25001" or "55P04" or "2D000") => true,
            _ => false,
        };

    /// <summary>The rule that an unreported failure counts against.</summary>
    public static string RuleFor(StepError failure)
    {
        var (step, error) = failure;
        var subject = error.MessageText.Split(' ')[0];
        var isDrop = step.StartsWith("drop");
        return error.SqlState switch
        {
            "42601" => "DM-00",
            "25001" or "55P04" or "2D000" => "DM-32",
            "2BP01" when isDrop && step.WordAt(1) == "index" => "DM-19",
            "2BP01" when isDrop && step.WordAt(1) is "table" or "view" or "materialized" => "DM-16",
            "2BP01" when error.MessageText.StartsWith("cannot drop column", StringComparison.Ordinal) => "DM-15",
            _ when step.StartsWith("alter") && step.Has("rename") && Confirms("DM-05", error) => "DM-05",
            _ when IsAboutReference(step, error) => "DM-03",
            "42P01" or "3F000" => "DM-01",
            "42704" when subject == "index" => "DM-01",
            "42703" => "DM-02",
            "42704" when subject == "constraint" => "DM-02",
            "42P07" or "42701" or "42710" or "42P06" => "DM-04",
            _ => Observation.NoRule,
        };
    }

    private static bool IsAboutReference(Step step, PostgresException error) =>
        error.SqlState == "42830"
        || (Confirms("DM-03", error) && error.MessageText.Contains("referenced", StringComparison.Ordinal))
        || (
            error.SqlState == "42P01"
            && step.Words.Index()
                .Any(word =>
                    word.Item.Text == "references"
                    && step.Words.Skip(word.Index + 1)
                        .Take(3)
                        .Any(name =>
                            name.IsName && error.MessageText.Contains($"{name.Name}\"", StringComparison.Ordinal)
                        )
                )
        );
}
