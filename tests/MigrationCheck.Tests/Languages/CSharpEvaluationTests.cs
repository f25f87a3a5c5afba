namespace MigrationCheck.Tests.Languages;

public class CSharpEvaluationTests
{
    [Theory]
    [InlineData("const string T = \"a\"; run($\"x {T} {{1}}\" + \" y\\t\" + 1);", "x a {1} y\t1")]
    [InlineData("run(@\"x \"\"é\"\" \\d {{\");", "x \"é\" \\d {{")]
    [InlineData("var t = 'a'; run($@\"x \"\"{t}\"\" {t}\");", "x \"a\" a")]
    [InlineData("run(\"\"\"\n    x \"é\"\n      y\n    \"\"\");", "x \"é\"\n  y")]
    [InlineData("var t = 1; run($$\"\"\"\n  x '{a}' {{t}}\n  {{t}} y\n  \"\"\");", "x '{a}' 1\n1 y")]
    [InlineData("run($\"a; b {x:N}; c\");", "a; [b _]; c")]
    [InlineData("run(nameof(Shop.Users));", "Users")]
    [InlineData("foreach (var (a, b) in new[] { (\"p\", 1), (\"q\", 2) }) run($\"{a} {b}\");", "p 1; q 2")]
    [InlineData("string[] all = [\"a\", .. new List<string> { \"b\" }]; foreach (var s in all) run(s);", "a; b")]
    [InlineData("for (var i = 0; i < 3; i++) { if (i == 1) continue; run($\"p{i}\"); }", "p0; p2")]
    [InlineData("{ run(F(b: \"y\")); string F(string a = \"x\", string b = \"\") => a + b; }", "xy")]
    [InlineData("void F(params string[] all) { foreach (var s in all) run(s); } F(\"a\", \"b\");", "a; b")]
    [InlineData("var f = (string a) => new { Name = a }; run(f(\"n\").Name!);", "n")]
    [InlineData(
        "switch (\"b\") { case \"a\": run(\"x\"); break; case \"b\": case \"c\": run(\"y\"); break; default: run(\"z\"); break; }",
        "y"
    )]
    [InlineData("run(2 switch { 1 => \"x\", 2 or 3 => \"y\", _ => \"z\" });", "y")]
    [InlineData("if (1 is not null && !false) run(\"x\"); else run(\"y\");", "x")]
    [InlineData("if (Flag) run(\"x\"); run(\"y\");", "?x; y")]
    [InlineData("try { run(\"x\"); } catch (Exception) { } finally { run(\"y\"); }", "?x; y")]
    [InlineData("#region R\nrun(\n#pragma warning disable\n\"x\");\n#endregion\n", "x")]
    [InlineData("{\n#if DEBUG\nrun(\"x\");\n#endif\n}", "?x")]
    [InlineData(
        "new B().Go(); namespace N { class B : A { protected override string T => \"b\"; public void Go() => Send(T); } class A { protected void Send(string s) { run(s); } } }",
        "b"
    )]
    public void CSharp_is_worked_out(string code, string steps) => Evaluated.Steps("m.cs", code).ShouldBe(steps);

    [Fact]
    public void A_type_is_found_in_the_file_of_its_name() =>
        Evaluated
            .Steps(
                "m.cs",
                "run(Names.Users);",
                ("app/App.csproj", ""),
                ("app/Data/Names.cs", "static class Names { public const string Users = \"users\"; }")
            )
            .ShouldBe("users");
}
