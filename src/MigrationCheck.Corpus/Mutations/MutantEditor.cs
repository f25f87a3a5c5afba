using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Mutations;

internal delegate bool WordTest(Step step, int position);

internal sealed record WordPlace(Step Step, TextSpan Span);

internal sealed record TableColumn(PgTable Table, PgColumn Column);

/// <summary>Makes one change, at a place chosen by chance, and gives the statements of the changed migration.</summary>
/// <param name="random">The stored verdicts depend on the order in which numbers are drawn from it.</param>
internal sealed class MutantEditor(IReadOnlyList<Step> steps, Random random)
{
    public IReadOnlyList<Step> Steps => steps;

    /// <summary>Turns users into uses, id into idx, and "Order" into "Orderx".</summary>
    public static string Misspell(string word)
    {
        if (word[0] == '"')
        {
            return $"{word[..^1]}x\"";
        }

        return word.Length > 3 ? word.Remove(word.Length - 2, 1) : $"{word}x";
    }

    public bool OneTimeIn(int times) => random.Next(times) == 0;

    public T? Pick<T>(IEnumerable<T> candidates)
        where T : class
    {
        var list = candidates.ToList();
        return list.Count == 0 ? null : list[random.Next(list.Count)];
    }

    public IEnumerable<string>? ReplaceWord(WordTest isCandidate, Func<string, string> change)
    {
        var candidates = steps.SelectMany(step =>
            step.Words.Where((_, position) => isCandidate(step, position))
                .Select(word => new WordPlace(step, word.Token.Span))
        );
        return Pick(candidates) is { } chosen ? Replace(chosen, change(chosen.Step.Script.Text(chosen.Span))) : null;
    }

    public IEnumerable<string> Replace(WordPlace place, string text) =>
        steps.Select(step => step == place.Step ? step.Replacing(place.Span, text) : step.Sql);

    public IEnumerable<string>? LeaveOut(Func<Step, bool> isCandidate)
    {
        // Nothing can depend on the last statement.
        if (Pick(steps.SkipLast(1).Where(isCandidate)) is not { } chosen)
        {
            return null;
        }

        return steps.Where(step => step != chosen).Select(step => step.Sql);
    }

    public IEnumerable<string> Append(string sql) => steps.Select(step => step.Sql).Append(sql);
}
