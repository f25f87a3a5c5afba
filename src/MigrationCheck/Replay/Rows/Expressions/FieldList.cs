using System.Collections;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The fields of a source. Each is made when it is first asked for, since a query names few of a wide table's columns.</summary>
internal sealed class FieldList(int count, Func<int, string> nameAt, Func<int, Field> create) : IReadOnlyList<Field>
{
    private Field?[]? _made;

    public static FieldList Empty { get; } = Of([]);

    public int Count => count;

    public Field this[int index] => (_made ??= new Field?[count])[index] ??= create(index);

    public static FieldList Of(IReadOnlyList<Field> fields) =>
        new(fields.Count, index => fields[index].Name, index => fields[index]);

    public Field? Find(string name) => IndexOf(name) is >= 0 and var index ? this[index] : null;

    public string NameAt(int index) => nameAt(index);

    public int IndexOf(string name)
    {
        for (var index = 0; index < count; index++)
        {
            if (nameAt(index) == name)
            {
                return index;
            }
        }

        return -1;
    }

    /// <param name="change">Must keep the field's name.</param>
    public FieldList Map(Func<Field, Field> change) => new(count, nameAt, index => change(this[index]));

    public IEnumerator<Field> GetEnumerator()
    {
        for (var index = 0; index < count; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
