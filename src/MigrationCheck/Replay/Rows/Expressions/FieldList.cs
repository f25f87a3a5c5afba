using System.Collections;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>
/// The fields of a source. Each is made when it is first asked for, since a query names few of a wide table's columns.
/// </summary>
/// <param name="nameAt">Gives a field's name without making the field.</param>
/// <param name="create">Makes a field. It is asked once for each.</param>
internal sealed class FieldList(int count, Func<int, string> nameAt, Func<int, Field> create) : IReadOnlyList<Field>
{
    private Field?[]? _made;

    public static FieldList Empty { get; } = Of([]);

    public int Count => count;

    public Field this[int index]
    {
        get
        {
            _made ??= new Field?[count];
            return _made[index] ??= create(index);
        }
    }

    public static FieldList Of(IReadOnlyList<Field> fields) =>
        new(fields.Count, nameAt: index => fields[index].Name, create: index => fields[index]);

    public Field? Find(string name)
    {
        var index = IndexOf(name);
        return index >= 0 ? this[index] : null;
    }

    public string NameAt(int index) => nameAt(index);

    /// <summary>The position of the first field with this name, or -1.</summary>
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

    /// <summary>The same fields, each changed when it is first asked for.</summary>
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
