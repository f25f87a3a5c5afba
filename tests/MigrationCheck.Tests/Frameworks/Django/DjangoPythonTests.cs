namespace MigrationCheck.Tests.Frameworks.Django;

/// <summary>The ways in which Python code wraps and chooses what it sends.</summary>
public class DjangoPythonTests
{
    [Fact]
    public void A_partial_function_is_followed()
    {
        const string Code = """
            from functools import partial
            def run(first, apps, editor, last): editor.execute(f"SELECT {first}, {last}")
            """;

        Shop.Sql("migrations.RunPython(partial(run, 1, last=2))", Code).ShouldBe("SELECT 1, 2");
    }

    [Theory]
    [InlineData("around")]
    [InlineData("Around")]
    public void A_context_manager_runs_around_its_body_even_if_that_returns(string manager)
    {
        var code = $"""
            from contextlib import contextmanager
            @contextmanager
            def around(editor):
                editor.execute("SELECT 1")
                yield 2
                editor.execute("SELECT 3")
            class Around:
                def __init__(self, editor): self.editor = editor
                def __enter__(self):
                    self.editor.execute("SELECT 1")
                    return 2
                def __exit__(self, *error): self.editor.execute("SELECT 3")
            def run(apps, editor):
                with {manager}(editor) as number:
                    editor.execute("SELECT %s", [number])
                    return
                editor.execute("SELECT 4")
            """;

        Shop.Sql("migrations.RunPython(run)", code).ShouldBe("SELECT 1; SELECT 2; SELECT 3");
    }

    [Fact]
    public void Tests_of_the_database_are_decided()
    {
        const string Code = """
            def run(apps, editor):
                if "sqlite" in editor.connection.settings_dict["ENGINE"]:
                    editor.execute("PRAGMA a")
                match editor.connection.vendor:
                    case "sqlite":
                        editor.execute("PRAGMA b")
                    case "oracle" | "postgresql":
                        editor.execute("SELECT 1")
                    case _:
                        editor.execute("PRAGMA c")
            """;

        Shop.Sql("migrations.RunPython(run)", Code).ShouldBe("SELECT 1");
    }

    [Theory]
    [InlineData("transaction.atomic()", "CREATE INDEX CONCURRENTLY i ON shop_item (name)", "DM-32 error")]
    [InlineData("contextlib.suppress(Exception)", "ALTER TABLE shop_item DROP nmae", "")]
    public void A_with_block_may_open_a_transaction_or_catch_errors(string manager, string sql, string expected)
    {
        var code = $"""
            import contextlib
            from django.db import transaction
            def run(apps, editor):
                with {manager}:
                    editor.execute("{sql}")
            """;

        Shop.Check("migrations.RunPython(run)", code, "atomic = False").Summary().ShouldBe(expected);
    }

    [Theory]
    [InlineData("migrations.AddField('itme', 'a', models.TextField(null=True))", "no migration creates the model")]
    [InlineData("migrations.RemoveIndex('item', 'nope')", "has no index nope")]
    public void What_Django_itself_refuses_is_listed(string operation, string reason)
    {
        var script = Shop.Project.With((Shop.Second, Shop.File(operation))).ScriptOf();

        script.OpaqueSteps.ShouldHaveSingleItem().Reason.ShouldContain(reason);
    }
}
