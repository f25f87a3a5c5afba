using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>A CHECK is dropped, and another takes its place.</summary>
public sealed class WidenedCheckTests
{
    [Theory]
    [InlineData("tags <@ ARRAY['a', 'b']", "tags <@ '{b, a,c}'")]
    [InlineData("ARRAY['a'::text] @> tags", "tags <@ ARRAY['a', 'c']::text[]")]
    [InlineData("tags && ARRAY['a']", "tags && ARRAY['a', 'b']")]
    [InlineData("tags @> ARRAY['a', 'b']", "tags @> ARRAY['a']")]
    [InlineData("NOT tags && ARRAY['x', 'y']", "NOT tags && ARRAY['x']")]
    [InlineData("doc ?& ARRAY['a', 'b']", "doc ?& ARRAY['a']")]
    [InlineData("s IN ('a', 'b')", "s = ANY ('{a,\"b\",c}'::text[])")]
    [InlineData("s <> ALL ('{x,y}')", "s <> ALL (ARRAY['x'])")]
    [InlineData("n = ANY ('{1,2}'::int[])", "n BETWEEN 1 AND 3")]
    [InlineData(
        "(s)::text = ANY ((ARRAY['a'::character varying])::text[])",
        "(s)::text = ANY (ARRAY[('a'::character varying)::text, 'b'])"
    )]
    public void A_wider_check_is_proved(string old, string replacement) => Findings(old, replacement).ShouldBeEmpty();

    [Theory]
    [InlineData("tags <@ ARRAY['a', 'b']", "tags <@ ARRAY['b', 'c']")]
    [InlineData("tags && ARRAY['a', 'b']", "tags && ARRAY['b']")]
    [InlineData("tags @> ARRAY['a']", "tags @> ARRAY['a', 'b']")]
    [InlineData("tags <@ ARRAY['a', 'b']", "tags && ARRAY['a', 'b', 'c']")]
    [InlineData("tags <@ ARRAY['a', 'b']", "tags <@ ARRAY['a'] OR tags <@ ARRAY['b']")]
    [InlineData("tags <@ ARRAY['a', 'b']", "tags <@ '{\"a,b\"}'")]
    [InlineData("doc ?| ARRAY['a', 'b']", "doc ?| ARRAY['b']")]
    [InlineData("s IN ('a', 'b')", "s = ANY ('{\"a,b\"}')")]
    [InlineData("s <> ALL ('{x}')", "s <> ALL ('{x,a}')")]
    [InlineData("s <> ALL ('{a,NULL}')", "s <> ALL ('{b}')")]
    [InlineData("s = 'ab'", "s = ANY (ARRAY['ab']::varchar(1)[])")]
    public void A_check_that_is_not_wider_is_reported(string old, string replacement) =>
        Findings(old, replacement).ShouldNotBeEmpty();

    private static string Findings(string old, string replacement) =>
        GivenBase($"CREATE TABLE k (s varchar(9), n int, tags text[], doc jsonb, CONSTRAINT c CHECK ({old}));")
            .Adding($"ALTER TABLE k DROP CONSTRAINT c, ADD CONSTRAINT c CHECK ({replacement});")
            .Summary("DM-31");
}
