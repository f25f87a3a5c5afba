namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>The options of an identity column's sequence. An empty one is left to PostgreSQL.</summary>
internal sealed record IdentityOptions(
    string Start = "",
    string Increment = "1",
    string Minimum = "",
    string Maximum = "",
    bool Cycles = false,
    string Cache = "1"
)
{
    /// <summary>Reads an annotation such as <c>'100', '1', '', '', 'False', '1'</c>.</summary>
    public static IdentityOptions Parse(string? annotation)
    {
        var fields = annotation?.Split(',').Select(field => field.Trim(' ', '\'')).ToList();
        return fields is [var start, var increment, var minimum, var maximum, var cycles, var cache]
            ? new IdentityOptions(start, increment, minimum, maximum, cycles == "True", cache)
            : new IdentityOptions();
    }

    /// <summary>What follows <c>AS IDENTITY</c>.</summary>
    public string Clause()
    {
        var options = ChangesFrom(new IdentityOptions()).ToList();
        if (Start != "")
        {
            options.Insert(0, $"START WITH {Start}");
        }

        return options.Count > 0 ? $" ({string.Join(' ', options)})" : "";
    }

    /// <summary>The options that differ, apart from the start.</summary>
    public IEnumerable<string> ChangesFrom(IdentityOptions old)
    {
        if (Increment != old.Increment)
        {
            yield return $"INCREMENT BY {Increment}";
        }

        if (Minimum != old.Minimum)
        {
            yield return Minimum == "" ? "NO MINVALUE" : $"MINVALUE {Minimum}";
        }

        if (Maximum != old.Maximum)
        {
            yield return Maximum == "" ? "NO MAXVALUE" : $"MAXVALUE {Maximum}";
        }

        if (Cycles != old.Cycles)
        {
            yield return Cycles ? "CYCLE" : "NO CYCLE";
        }

        if (Cache != old.Cache)
        {
            yield return $"CACHE {Cache}";
        }
    }
}
