namespace MigrationCheck.Diagnostics;

/// <summary>Something that the analysis takes to be true although the migrations do not show it.</summary>
internal sealed record Assumption(string Name, string Text)
{
    /// <summary>Adds to the reason of a proof that it rests on this assumption.</summary>
    public string Qualify(string reason) => $"{reason.TrimEnd('.')} (assuming {Name}).";
}

/// <summary>Every assumption that can keep a failure on data from being reported.</summary>
internal static class Assumptions
{
    public static Assumption SeededRows { get; } =
        new("seeded-rows", "Rows that earlier migrations inserted are still there, unless a migration removed them.");

    public static Assumption LastingConstraints { get; } =
        new(
            "lasting-constraints",
            "A constraint that the history made still holds, also after a step that could not be analyzed."
        );

    public static Assumption QuietFunctions { get; } =
        new(
            "quiet-functions",
            "A function or operator inside an expression changes no rows and raises no error of its own, "
                + "beyond what its body in the history shows."
        );

    public static Assumption DistinctValues { get; } =
        new(
            "distinct-values",
            "Sequences, random values, hashes and functions built on them do not repeat, "
                + "and an id that is joined into a text is not negative."
        );

    public static Assumption Triggers { get; } =
        new(
            "triggers",
            "A BEFORE trigger that may fill a required column or skip a row does so, "
                + "and a step that could not be analyzed may have added one for the columns that an INSERT leaves out."
        );

    public static Assumption UnseenValues { get; } =
        new(
            "unseen-values",
            "The data of COPY, and an INSERT without column names into a table whose columns are not all known, "
                + "give a value to each required column."
        );

    public static Assumption UnknownTypes { get; } =
        new(
            "unknown-types",
            "Values survive a conversion to an extension's type, "
                + "and one without a written cast from a column whose type the history does not show."
        );

    public static Assumption ModestNumbers { get; } =
        new(
            "modest-numbers",
            "Counts, row numbers and sequences stay below one billion, and floats and dates do not overflow."
        );

    public static Assumption MovedSequences { get; } =
        new(
            "moved-sequences",
            "A sequence that setval or RESTART has set is past the numbers in its column, "
                + "unless it was left behind and the new number is seen to be too low."
        );

    public static IReadOnlyList<Assumption> All { get; } =
    [
        SeededRows,
        LastingConstraints,
        QuietFunctions,
        DistinctValues,
        Triggers,
        UnseenValues,
        UnknownTypes,
        ModestNumbers,
        MovedSequences,
    ];
}
