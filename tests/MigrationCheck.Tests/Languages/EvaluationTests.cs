using MigrationCheck.Languages;

namespace MigrationCheck.Tests.Languages;

public class EvaluationTests
{
    [Theory]
    [InlineData("T = 'a'\nrun(f'x {T} {{1}}' ' y')", "x a {1} y")]
    [InlineData("run('x %s %d' % ('a', 1))\nrun('x %(n)s' % {'n': 'b'})", "x a 1; x b")]
    [InlineData("run('x {} {n}'.format('a', n=2))", "x a 2")]
    [InlineData("run('a\\'b\\'\\tc')\nrun(r'a \\d')", "a'b'\tc; a \\d")]
    [InlineData("for a, b in {'p': 1, 'q': 2}.items():\n  run(f'{a} {b}')", "p 1; q 2")]
    [InlineData("run(', '.join(f'c{i}' for i in range(4) if i != 2))", "c0, c1, c3")]
    [InlineData(
        "def f(a, *rest, b='y', **more):\n  return a + b + rest[0] + more['c']\nrun(f('x', 'r', c='z'))",
        "xyrz"
    )]
    [InlineData("class A:\n  n = 'a'\n  def go(me):\n    run(me.n)\nclass B(A):\n  n = 'b'\nB().go()", "b")]
    [InlineData("if 'a' not in ['b']:\n  run('x')\nelif True:\n  run('y')", "x")]
    [InlineData("if FLAG:\n  run('x')\nelse:\n  run('y')\nrun('z')", "?x; ?y; z")]
    [InlineData("t = 'a'\nif FLAG:\n  t = 'b'\nrun('drop table ' + t)", "[drop table _]")]
    [InlineData("def up():\n  if FLAG:\n    return\n  run('x')", "?x")]
    [InlineData("def up():\n  if FLAG:\n    raise Error()\n  run('x')", "x")]
    [InlineData("def up():\n  for row in fetch():\n    run('x')\n  print('done')\n  run('y')", "[Rows]; ?x; y")]
    [InlineData("try:\n  run('x')\nexcept E:\n  pass\nfinally:\n  run('y')", "?x; y")]
    [InlineData("run('ab' * 2)", "abab")]
    [InlineData("with thing() as t:\n  run('x')", "x")]
    [InlineData("run(f'a; b {x}; c')", "a; [b _]; c")]
    public void Python_is_worked_out(string code, string steps) => Evaluated.Steps("m.py", code).ShouldBe(steps);

    [Theory]
    [InlineData("T = :a\nrun \"x #{T}\"", "x a")]
    [InlineData("run 'a \\'b\\' \\d'", "a 'b' \\d")]
    [InlineData("run(<<~SQL.squish)\n  x #{1 + 1}\nSQL\nrun <<-B\ny\nB\n", "x 2; y")]
    [InlineData("%i[a b].each_with_index { |t, i| run \"#{t} #{i}\" }", "a 0; b 1")]
    [InlineData("{ a: 1, 'b' => 2 }.each do |k, v|\n run \"#{k} #{v}\"\nend", "a 1; b 2")]
    [InlineData("def f(a, o = {})\n yield a + o[:b]\nend\nf('x', b: 'y') { |s| run s }", "xy")]
    [InlineData("def f(a:, b: 'y') = a + b\nrun f(a: 'x')", "xy")]
    [InlineData("module M\n def go = run(name)\nend\nclass A\n include M\n def name = 'n'\nend\nA.new.go", "n")]
    [InlineData("run %w[a b].map(&:upcase).join(', ')", "A, B")]
    [InlineData("case :b\nwhen :a then run 'x'\nwhen :c, :b then run 'y'\nelse run 'z'\nend", "y")]
    [InlineData("def up\n return unless FLAG\n run 'x'\nend", "?x")]
    [InlineData("def up\n User.find_each { |u| run 'x' }\n run 'y'\nend", "[Rows]; ?x; y")]
    [InlineData("def up\n run 'x'\nrescue Foo\n raise\nend", "x")]
    public void Ruby_is_worked_out(string code, string steps) => Evaluated.Steps("m.rb", code).ShouldBe(steps);

    [Theory]
    [InlineData("const t: string = 'a'; run(`x ${t}\\n` + \"y\" + 1)", "x a\ny1")]
    [InlineData("for (const [k, { v = 2 }] of Object.entries({ a: { v: 1 }, b: {} })) run(`${k} ${v}`)", "a 1; b 2")]
    [InlineData("for (let i = 0; i < 3; i++) { if (i === 1) continue; run(`p${i}`) }", "p0; p2")]
    [InlineData("run(f(...['a', 'b'])); function f(a, b) { return [a, b].map((x, i) => x + i).join(' ') }", "a0 b1")]
    [InlineData("export const up = async () => { await run('x').then(() => run('y')); console.log(1) }", "x; y")]
    [InlineData("enum E { A = 'a', B = 'b' }\nrun(Object.values(E).join())", "a,b")]
    [InlineData(
        "class A { n = 'a'; constructor(m) { this.m = m } go() { run(this.n + this.m) } }\nnew A('b').go()",
        "ab"
    )]
    [InlineData("const t = 'a'; { const t = 'b'; run(t) } run(t)", "b; a")]
    [InlineData(
        "switch ('b') { case 'a': run('x'); break; case 'b': case 'c': run('y'); break; default: run('z') }",
        "y"
    )]
    [InlineData("try { run('x') } catch (e) { console.log(e); throw e }", "x")]
    [InlineData("const all = ['a']; if (process.env.X) all.push('b'); all.forEach(q => run(q))", "a; [Everything]")]
    [InlineData("process.env.X && run('x'); run(undefined ?? 'y')", "?x; y")]
    public void JavaScript_is_worked_out(string code, string steps) => Evaluated.Steps("m.ts", code).ShouldBe(steps);

    [Theory]
    [InlineData("m.py", "from app.util import T, go\ngo(T)", "app/util.py", "T = 'a'\ndef go(t):\n  run(t)")]
    [InlineData("m.py", "import app.util\nrun(app.util.T)", "app/util/__init__.py", "T = 'a'")]
    [InlineData("m.py", "from ..util import *\nrun(T)", "app/util.py", "T = 'a'")]
    [InlineData("m.rb", "require_relative '../util'\nrun Util::T", "app/util.rb", "module Util\n T = 'a'\nend")]
    [InlineData("m.ts", "import { go } from '../util.js'; go('a')", "app/util.ts", "export function go(t) { run(t) }")]
    [InlineData(
        "m.js",
        "const { T } = require('../util'); T.forEach(t => run(t))",
        "app/util/index.js",
        "exports.T = ['a']"
    )]
    [InlineData("m.mjs", "import u from '../util'; run(u.T)", "app/util.js", "module.exports = { T: 'a' }")]
    [InlineData("m.js", "run(fs.readFileSync(path.join(__dirname, '../a.sql'), 'utf8'))", "app/a.sql", "a")]
    public void Files_of_the_project_are_followed(string name, string code, string otherPath, string other) =>
        Evaluated.Steps(name, code, (otherPath, other)).ShouldBe("a");

    [Fact]
    public void Only_SQL_files_are_loaded() =>
        Evaluated.Steps("m.js", "run(fs.readFileSync('.env'))", (".env", "secret")).ShouldBe("[Everything]");

    [Theory]
    [InlineData("while True:\n  pass", "more than a million steps")]
    [InlineData("def f():\n  f()\nf()", "recurses too deeply")]
    [InlineData("s = 'ab'\nwhile True:\n  s = s + s", "too long")]
    [InlineData("x = [1]\nwhile True:\n  x = x + x", "more than a million steps")]
    [InlineData("def up(:\n  pass", "does not parse")]
    public void What_cannot_be_worked_out_is_an_unknown_step(string code, string reason) =>
        Evaluated.Script("m.py", code).OpaqueSteps.ShouldHaveSingleItem().Reason.ShouldContain(reason);

    [Fact]
    public void Recursion_under_an_undecided_condition_is_an_unknown_call() =>
        Evaluated
            .Steps("m.py", "def f():\n  if more:\n    run('A')\n    f()\ndef up():\n  f()\n  run('B')")
            .ShouldBe("?A; [Rows]; B");

    [Fact]
    public void Deep_nesting_is_refused() =>
        Evaluated
            .Parse(Language.JavaScript, new string('[', 5000) + new string(']', 5000))
            .Problem.ShouldNotBeNull()
            .Reason.ShouldContain("nested");

    [Fact]
    public void A_position_in_SQL_leads_into_its_string()
    {
        var script = Evaluated.Script(
            "m.ts",
            "// é😀\nconst t = 'a';\nrun(`alter table ${t}\n  add é int, add b int`)"
        );

        var position = script.Locate(script.Sql.AsSpan().IndexOf("add b"u8));

        (position.Line, position.Column).ShouldBe((4, 14));
    }

    [Theory]
    [InlineData("m.py", "def up():\n  # verify: ack-next DM-18 why\n  run('a')\n  run('b')")]
    [InlineData("m.rb", "def up\n  # verify: ack-next DM-18 why\n  run('a')\n  run('b')\nend")]
    [InlineData("m.js", "function up() {\n  /* verify: ack-next DM-18 why */\n  run('a')\n  run('b') }")]
    public void A_comment_knows_the_statement_after_it(string name, string code)
    {
        var script = Evaluated.Script(name, code);

        var comment = script.CodeComments.ShouldHaveSingleItem();
        comment.Text.Trim().ShouldBe("verify: ack-next DM-18 why");
        script.Source.Text(comment.Next).ShouldBe("run('a')");
    }
}
