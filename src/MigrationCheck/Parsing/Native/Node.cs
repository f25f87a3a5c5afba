using System.Buffers.Text;
using System.Text;
using System.Text.Json;

namespace MigrationCheck.Parsing.Native;

/// <summary>A value in the parser's JSON. The parser leaves out false, zero and empty fields, so a missing node reads as those.</summary>
internal readonly struct Node(JsonTree? tree, int index)
{
    private readonly JsonTree? _tree = tree;
    private readonly int _index = index;

    public bool Exists => _tree is not null;

    /// <summary>The type of a wrapped node: <c>A_Const</c> for <c>{"A_Const": {...}}</c>.</summary>
    public string Kind => First.Key;

    /// <summary>The first child, which for a wrapped node holds its fields.</summary>
    public Node First => _index + 1 < End ? new Node(_tree, _index + 1) : default;

    public string Key => Encoding.UTF8.GetString(KeyBytes);

    public bool IsTrue => Raw.StartsWith("t"u8);

    public bool IsObject => Raw.StartsWith("{"u8);

    public int Integer => Utf8Parser.TryParse(Raw, out int value, out _) ? value : 0;

    public int Location => this["location"u8].Integer;

    public string Text => OptionalText ?? "";

    public string? OptionalText =>
        Raw is [(byte)'"', .. var content, _]
            ? content.Contains((byte)'\\')
                ? Unescape(Raw)
                : Encoding.UTF8.GetString(content)
            : null;

    public int Count
    {
        get
        {
            var count = 0;
            foreach (var _ in this)
            {
                count++;
            }

            return count;
        }
    }

    private int End => _tree is null ? 0 : _tree.Values[_index].Next;

    private ReadOnlySpan<byte> KeyBytes =>
        _tree is null ? [] : _tree.Text.AsSpan(_tree.Values[_index].KeyStart, _tree.Values[_index].KeyLength);

    private ReadOnlySpan<byte> Raw =>
        _tree is null ? [] : _tree.Text.AsSpan(_tree.Values[_index].Start.._tree.Values[_index].End);

    public Node this[ReadOnlySpan<byte> key]
    {
        get
        {
            if (_tree is null)
            {
                return default;
            }

            var values = _tree.Values;
            for (int child = _index + 1, end = values[_index].Next; child < end; child = values[child].Next)
            {
                if (
                    values[child].KeyLength == key.Length
                    && _tree.Text.AsSpan(values[child].KeyStart, key.Length).SequenceEqual(key)
                )
                {
                    return new Node(_tree, child);
                }
            }

            return default;
        }
    }

    /// <summary>Whether this is the given string.</summary>
    public bool Is(ReadOnlySpan<byte> text) => Raw is [(byte)'"', .. var content, _] && content.SequenceEqual(text);

    public T[] Map<T>(Func<Node, T> convert)
    {
        var items = Count is > 0 and var count ? new T[count] : [];
        var next = 0;
        foreach (var child in this)
        {
            items[next++] = convert(child);
        }

        return items;
    }

    /// <summary>The values of a list of <c>String</c> nodes.</summary>
    public string[] Strings() => Map(static item => item.First["sval"u8].Text);

    public Enumerator GetEnumerator() => new(this);

    private static string Unescape(ReadOnlySpan<byte> quoted)
    {
        var reader = new Utf8JsonReader(quoted);
        reader.Read();
        return reader.GetString() ?? "";
    }

    internal struct Enumerator(Node parent)
    {
        private int _next = parent._index + 1;

        public Node Current { get; private set; }

        public bool MoveNext()
        {
            if (_next >= parent.End)
            {
                return false;
            }

            Current = new Node(parent._tree, _next);
            _next = Current.End;
            return true;
        }
    }
}
