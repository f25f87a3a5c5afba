using System.Buffers.Text;
using System.Text.Json;

namespace MigrationCheck.Parsing.Native;

/// <summary>
/// A value in the parser's JSON. The parser leaves out false, zero and empty fields, so a missing node reads as those.
/// </summary>
/// <remarks>
/// Where a field can hold nodes of several types, the parser wraps the node in an object whose only key is its type,
/// as in <c>{"A_Const": {...}}</c>. The translators call such a node "wrapped".
/// </remarks>
internal readonly struct Node(JsonTree? tree, int index)
{
    private readonly JsonTree? _tree = tree;
    private readonly int _index = index;

    public bool Exists => _tree is not null;

    /// <summary>The type of a wrapped node: <c>A_Const</c> for <c>{"A_Const": {...}}</c>.</summary>
    public string Kind => First.Key;

    /// <summary>The fields of a wrapped node: the inner object of <c>{"A_Const": {...}}</c>.</summary>
    public Node Unwrapped => First;

    /// <summary>The first item of a list, or the first field of an object.</summary>
    public Node First => _index + 1 < End ? new Node(_tree, _index + 1) : default;

    /// <summary>The items of a wrapped <c>List</c> node.</summary>
    public Node Items => Unwrapped["items"u8];

    /// <summary>The name of the field that holds this value.</summary>
    public string Key => RecentStrings.Of(KeyBytes);

    public bool IsTrue => Raw.StartsWith("t"u8);

    public bool IsObject => Raw.StartsWith("{"u8);

    public int Integer => Utf8Parser.TryParse(Raw, out int value, out _) ? value : 0;

    /// <summary>Where the node starts, in bytes from the start of the text that the parser was given.</summary>
    public int Location => this["location"u8].Integer;

    public string Text => OptionalText ?? "";

    /// <summary>Null when the node is missing or is not a string.</summary>
    public string? OptionalText
    {
        get
        {
            if (Raw is not [(byte)'"', .. var content, _])
            {
                return null;
            }

            var hasEscapes = content.Contains((byte)'\\');
            return hasEscapes ? Unescape(Raw) : RecentStrings.Of(content);
        }
    }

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

    /// <summary>The index after this value and all that it holds.</summary>
    private int End => _tree is null ? 0 : _tree.Values[_index].Next;

    /// <summary>The same as <see cref="Key"/>, for code that looks at every node and should make no string.</summary>
    public ReadOnlySpan<byte> KeyBytes
    {
        get
        {
            if (_tree is null)
            {
                return [];
            }

            ref var value = ref _tree.Values[_index];
            return _tree.Text.AsSpan(value.KeyStart, value.KeyLength);
        }
    }

    /// <summary>The value's JSON text. For an object or a list, that is only the opening bracket.</summary>
    private ReadOnlySpan<byte> Raw
    {
        get
        {
            if (_tree is null)
            {
                return [];
            }

            ref var value = ref _tree.Values[_index];
            return _tree.Text.AsSpan(value.Start..value.End);
        }
    }

    /// <summary>The field of that name, which may be missing.</summary>
    public Node this[ReadOnlySpan<byte> key]
    {
        get
        {
            if (_tree is null)
            {
                return default;
            }

            var values = _tree.Values;
            var end = values[_index].Next;
            for (var child = _index + 1; child < end; child = values[child].Next)
            {
                ref var value = ref values[child];
                if (value.KeyLength == key.Length && _tree.Text.AsSpan(value.KeyStart, key.Length).SequenceEqual(key))
                {
                    return new Node(_tree, child);
                }
            }

            return default;
        }
    }

    /// <summary>Whether this is the given string.</summary>
    public bool Is(ReadOnlySpan<byte> text) => Raw is [(byte)'"', .. var content, _] && content.SequenceEqual(text);

    /// <summary>Converts each child, in order.</summary>
    public T[] Map<T>(Func<Node, T> convert)
    {
        var count = Count;
        if (count == 0)
        {
            return [];
        }

        var items = new T[count];
        var next = 0;
        foreach (var child in this)
        {
            items[next] = convert(child);
            next++;
        }

        return items;
    }

    /// <summary>The values of a list of <c>String</c> nodes.</summary>
    public string[] Strings() => Map(static item => item.Unwrapped["sval"u8].Text);

    public Enumerator GetEnumerator() => new(this);

    private static string Unescape(ReadOnlySpan<byte> quoted)
    {
        var reader = new Utf8JsonReader(quoted);
        reader.Read();
        return reader.GetString() ?? "";
    }

    /// <summary>Walks the children of a node without allocating.</summary>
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
