using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus.Record;

/// <summary>The records of some projects, taken together.</summary>
internal sealed class Results(IReadOnlyList<(Pin Pin, ProjectRecord Record)> projects)
{
    public IReadOnlyList<(Pin Pin, ProjectRecord Record)> Projects { get; } = projects;

    public IEnumerable<ProjectRecord> Records => Projects.Select(project => project.Record);

    public IEnumerable<Verdict> Verdicts => Records.SelectMany(record => record.Verdicts);

    public int Migrations => Records.Sum(record => record.Migrations);

    public int Applied => Records.Sum(record => record.Applied);

    /// <summary>How many migrations were applied with rows in every table that they concern.</summary>
    public int FullyJudged => Applied - Records.Sum(record => record.PartlyFilled);

    public int Mutants => Records.Sum(record => record.Mutants);

    public CatalogTotals Catalog => Records.Aggregate(CatalogTotals.None, (sum, record) => sum + record.Catalog);

    public Results Where(Func<Pin, bool> isIncluded) => new([.. Projects.Where(project => isIncluded(project.Pin))]);

    /// <summary>The rule's verdicts on real migrations.</summary>
    public IEnumerable<Verdict> Real(string rule) =>
        Verdicts.Where(verdict => verdict.Rule == rule && verdict.Mutation is null);

    /// <summary>The rule's verdicts on mutants.</summary>
    public IEnumerable<Verdict> Mutated(string rule) =>
        Verdicts.Where(verdict => verdict.Rule == rule && verdict.Mutation is not null);

    /// <summary>The results of each project, then of each set, then of several sets, with names in Markdown.</summary>
    public IEnumerable<(string Name, Results Results)> Breakdown()
    {
        foreach (var project in Projects)
        {
            yield return (project.Pin.Name, Where(pin => pin == project.Pin));
        }

        var sets = Projects.Select(project => project.Pin.Set).Distinct().ToList();
        foreach (var set in sets)
        {
            yield return ($"**{set}**", Where(pin => pin.Set == set));
        }

        if (sets.Count > 1)
        {
            yield return ("**all**", this);
        }
    }
}
