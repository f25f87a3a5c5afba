namespace MigrationCheck.Corpus.Sources;

/// <summary>The sets whose verdicts are added up. No figure mixes two pools.</summary>
/// <param name="Description">Words that can follow "in", such as "projects that we never tuned on".</param>
internal sealed record Pool(string Name, string Description, IReadOnlyList<string> Sets)
{
    /// <summary>Whether we may see only its totals. Its faults are never listed, and decide nothing.</summary>
    public bool HeldOut { get; init; }

    /// <summary>The listed pools in their order, and then one for each set that none of them holds.</summary>
    public static List<Pool> Covering(IEnumerable<Pin> pins, IReadOnlyList<Pool> listed)
    {
        var otherSets = pins.Select(pin => pin.Set).Except(listed.SelectMany(pool => pool.Sets));
        return [.. listed, .. otherSets.Select(OfOneSet)];
    }

    public bool Holds(Pin pin) => Sets.Contains(pin.Set);

    private static Pool OfOneSet(string set) => new(set, $"projects that we developed against (set {set})", [set]);
}
