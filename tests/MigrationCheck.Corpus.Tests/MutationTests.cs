using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Mutations;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

[Collection(nameof(Court))]
public sealed class MutationTests(Court court)
{
    private const int Seeds = 6;

    private const string Schema = """
        CREATE TYPE mood AS ENUM ('calm');
        CREATE TABLE pets (id int PRIMARY KEY, mood mood, born timestamptz);
        CREATE VIEW ids AS SELECT id FROM pets;
        CREATE POLICY own ON pets USING (true);
        CREATE FUNCTION legs(pet int) RETURNS int LANGUAGE sql AS 'SELECT 4';
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
        """;

    private const string ReplaceLegs =
        "CREATE OR REPLACE FUNCTION legs(pet int) RETURNS int LANGUAGE sql AS 'SELECT 2'";

    private const string AddTrigger = "CREATE TRIGGER touch BEFORE UPDATE ON pets EXECUTE FUNCTION public.touch()";

    [Theory]
    [InlineData("misspell a type", "ALTER TABLE pets ADD name text", "DM-45")]
    [InlineData("misspell a function", AddTrigger, "DM-45")]
    [InlineData("misspell a schema", "CREATE TABLE public.toys ()", "DM-45")]
    [InlineData("misspell a policy or trigger", "DROP POLICY own ON pets", "DM-45")]
    [InlineData("drop a type", "SELECT 1", "DM-16")]
    [InlineData("drop a trigger's function", AddTrigger, "DM-16")]
    [InlineData("change a replaced function's result", ReplaceLegs, "DM-46")]
    [InlineData("rename a replaced function's parameter", ReplaceLegs, "DM-46")]
    [InlineData("change a replaced view's columns", "CREATE OR REPLACE VIEW ids AS SELECT id FROM pets", "DM-46")]
    [InlineData("break a PL/pgSQL body", "DO $a$ BEGIN IF true THEN NULL; END IF; END $a$", "DM-00")]
    [InlineData("add a foreign key of any type", "SELECT 1", "DM-47")]
    [InlineData("set a default of any type", "SELECT 1", "DM-47")]
    [InlineData("misspell an enum label", "UPDATE pets SET mood = 'calm'", "DM-47")]
    [InlineData("index a time expression", "SELECT 1", "DM-48")]
    [InlineData("set a storage option", "SELECT 1", "DM-48")]
    [InlineData("drop NOT NULL from a key", "SELECT 1", "DM-48")]
    [InlineData("use ON CONFLICT on any column", "SELECT 1", "DM-48")]
    public void A_mutant_fails_in_the_way_of_its_rule(string name, string migration, string rule)
    {
        var session = court.Given(Schema).Session;
        var catalog = CatalogReader.Read(session);
        var steps = Step.Of(MigrationScript.FromSql(migration));
        var mutation = Mutation.All.Single(candidate => candidate.Name == name);

        var rules = new HashSet<string>();
        for (var seed = 0; seed < Seeds; seed++)
        {
            var editor = new MutantEditor(steps, new Random(seed));
            var definitions = new DefinitionMutator(editor, catalog, new(() => ["legs"]));
            var mutant = mutation.Apply(new Mutators(new Mutator(editor, [], catalog), definitions))!.ToList();
            if (session.RolledBack(() => session.Try(mutant)) is { } error)
            {
                rules.Add(AlwaysFails.RuleFor(new StepError(Step.Parse(mutant[^1]), error)));
            }
        }

        rules.ShouldBe([rule]);
    }
}
