using System.Text;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The English by which Rails gets from a model or a reference to its table, and back.</summary>
internal sealed class Inflector
{
    // In each list, the first ending that fits is replaced.
    private static readonly (string From, string To)[] PluralEndings = Pairs(
        "quiz:quizzes matrix:matrices vertex:vertices index:indices x:xes ch:ches ss:sses sh:shes quy:quies ay:ays "
            + "ey:eys iy:iys oy:oys uy:uys yy:yys y:ies ffe:ffes fe:ves lf:lves rf:rves sis:ses ta:ta ia:ia tum:ta "
            + "ium:ia buffalo:buffaloes tomato:tomatoes bus:buses alias:aliases status:statuses octopus:octopi "
            + "virus:viri s:s :s"
    );

    private static readonly (string From, string To)[] SingularEndings = Pairs(
        "databases:database quizzes:quiz matrices:matrix vertices:vertex indices:index aliases:alias alias:alias "
            + "statuses:status status:status octopi:octopus viri:virus virus:virus crises:crisis shoes:shoe oes:o "
            + "buses:bus bus:bus xes:x ches:ch sses:ss shes:sh movies:movie series:series ies:y lves:lf rves:rf "
            + "tives:tive hives:hive ves:fe analyses:analysis bases:basis diagnoses:diagnosis prognoses:prognosis "
            + "synopses:synopsis theses:thesis sis:sis ta:tum ia:ium news:news ss:ss s:"
    );

    /// <summary>Pairs of singular and plural endings. The project's own come first.</summary>
    public List<(string From, string To)> Irregular { get; } =
    [.. Pairs("person:people man:men child:children sex:sexes move:moves zombie:zombies mouse:mice")];

    public HashSet<string> Uncountable { get; } =
    [.. "equipment information rice money species series fish sheep jeans police".Split(' ')];

    public bool PluralizesTables { get; set; } = true;

    /// <summary>Turns <c>HTTPRequest</c> into <c>http_request</c>.</summary>
    public static string Underscore(string name)
    {
        var result = new StringBuilder();
        for (var i = 0; i < name.Length; i++)
        {
            var followsLowerCase = i > 0 && (char.IsLower(name[i - 1]) || char.IsDigit(name[i - 1]));
            var endsAcronym = i > 0 && char.IsUpper(name[i - 1]) && char.IsLower(name.ElementAtOrDefault(i + 1));
            if (char.IsUpper(name[i]) && (followsLowerCase || endsAcronym))
            {
                result.Append('_');
            }

            result.Append(char.ToLowerInvariant(name[i]));
        }

        return result.ToString();
    }

    public static string Camelize(string name) =>
        string.Concat(
            name.Split('_', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => char.ToUpperInvariant(word[0]) + word[1..])
        );

    public string TableFor(string name) => PluralizesTables ? Plural(Underscore(name)) : Underscore(name);

    public string Plural(string word) =>
        Inflect(word, [.. Irregular.SelectMany(pair => new[] { (pair.To, pair.To), pair }), .. PluralEndings]);

    public string Singular(string word) =>
        Inflect(
            word,
            [
                .. Irregular.SelectMany(pair => new[] { (pair.To, pair.From), (pair.From, pair.From) }),
                .. SingularEndings,
            ]
        );

    private static (string From, string To)[] Pairs(string text) =>
        [.. text.Split(' ').Select(pair => pair.Split(':')).Select(pair => (pair[0], pair[1]))];

    private string Inflect(string word, List<(string From, string To)> endings)
    {
        if (Uncountable.Contains(word) || TextValue.HasHole(word))
        {
            return word;
        }

        foreach (var (from, to) in endings)
        {
            if (word.EndsWith(from, StringComparison.Ordinal))
            {
                return word[..^from.Length] + to;
            }
        }

        return word;
    }
}
