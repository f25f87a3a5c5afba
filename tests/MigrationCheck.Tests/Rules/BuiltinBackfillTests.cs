using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>A column is filled by built-in functions, and then required.</summary>
public sealed class BuiltinBackfillTests
{
    [Theory]
    [InlineData("encode(sha384(convert_to(substring(email FROM 2), 'UTF8')), 'hex')")]
    [InlineData("substring(email FROM position('@' IN email) + 1)")]
    [InlineData("jsonb_pretty(jsonb_build_object('a', name))")]
    [InlineData("regexp_count(email, 'a') + div(id, 2)")]
    [InlineData("array_cat(ARRAY[email], NULL)")]
    public void A_function_that_gives_a_value_is_proved(string value) => Findings(value).ShouldBeEmpty();

    [Theory]
    [InlineData("sha384(convert_to(name, 'UTF8'))")]
    [InlineData("substring(email FROM '@(.*)')")]
    [InlineData("substring(email FROM email || 'x')")]
    [InlineData("substring(email FROM 'x' FOR '#')")]
    [InlineData("regexp_substr(email, '@')")]
    [InlineData("jsonb_path_query_first(to_jsonb(email), '$.a')")]
    public void A_function_that_may_give_NULL_is_reported(string value) => Findings(value).ShouldNotBeEmpty();

    private static string Findings(string value) =>
        GivenBase()
            .Adding(
                $"""
                ALTER TABLE users ADD c text;
                UPDATE users SET c = {value};
                ALTER TABLE users ALTER c SET NOT NULL;
                """
            )
            .Summary("DM-18");
}
