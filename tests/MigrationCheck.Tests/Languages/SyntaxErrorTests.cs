using System.Text;
using MigrationCheck.Languages;

namespace MigrationCheck.Tests.Languages;

public class SyntaxErrorTests
{
    private const string Python = """
        from django.db import migrations, models

        class Migration(migrations.Migration):
            dependencies = []
            operations = [
                migrations.AddField("item", "x", models.IntegerField(null=True)),
                migrations.RemoveField("item", "y"),
            ]

        """;

    private const string Ruby = """
        class Change < ActiveRecord::Migration[7.1]
          def change
            create_table :users do |t|
              t.string :name
            end
            add_column :users, :x, :text
            add_index :users, :x
          end
        end

        """;

    [Theory]
    [InlineData("    ]\n", "", 5)]
    [InlineData("\"y\"),\n    ]", "\"y\"", 7)]
    [InlineData("\"y\"", "\"y", 7)]
    [InlineData("Migration):", "Migration)", 3)]
    [InlineData("= []", "= [] x = 1", 4)]
    public void Python_is_reported_at_the_mistake(string right, string wrong, int line) =>
        LineOfError(Language.Python, Python.Replace(right, wrong, StringComparison.Ordinal)).ShouldBe(line);

    [Theory]
    [InlineData("add_column ", "add_column(", 6)]
    [InlineData(":name", "\"name", 4)]
    [InlineData("|t|", "|t", 3)]
    [InlineData("    end\n", "", 8)]
    [InlineData("\nend", "\nend\nend", 10)]
    public void Ruby_is_reported_at_the_mistake_or_where_an_end_is_missed(string right, string wrong, int line) =>
        LineOfError(Language.Ruby, Ruby.Replace(right, wrong, StringComparison.Ordinal)).ShouldBe(line);

    private static int LineOfError(Language language, string code)
    {
        var (offset, reason) = SourceFile.Parse("m", language, Encoding.UTF8.GetBytes(code)).Problem.ShouldNotBeNull();

        reason.ShouldBe("does not parse");
        return code.AsSpan(0, offset).Count('\n') + 1;
    }
}
