using System.Globalization;

namespace MigrationCheck.Corpus.Postgres;

/// <summary>One row of a result, with every value in its text form.</summary>
internal readonly record struct ResultRow(string?[] Values)
{
    /// <summary>Queries join the items of a list with <c>chr(31)</c>, because no name holds that character.</summary>
    public const char Separator = '\u001f';

    public string this[int index] => Values[index]!;

    public long Number(int index) => long.Parse(this[index], CultureInfo.InvariantCulture);

    public bool Flag(int index) => Values[index] == "t";

    public string[] List(int index) => string.IsNullOrEmpty(Values[index]) ? [] : this[index].Split(Separator);

    public int[] Numbers(int index) =>
        Array.ConvertAll(List(index), item => int.Parse(item, CultureInfo.InvariantCulture));
}
