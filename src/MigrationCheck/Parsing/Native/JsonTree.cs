using System.Buffers;

namespace MigrationCheck.Parsing.Native;

/// <summary>
/// An index over the parser's JSON. That JSON is compact and trusted, so this skips the validation that makes
/// building a JsonDocument cost as much as parsing the SQL.
/// </summary>
internal sealed class JsonTree : IDisposable
{
    /// <summary>Enough for 1,000 nested subqueries, and few enough for the recursion that follows.</summary>
    public const int MaxDepth = 10_000;

    private JsonTree(ReadOnlySpan<byte> json)
    {
        Text = ArrayPool<byte>.Shared.Rent(json.Length);
        json.CopyTo(Text);
        Values = ArrayPool<Value>.Shared.Rent(Math.Min(json.Length / 8, 1 << 16) + 16);
    }

    public Node Root => new(this, 0);

    internal byte[] Text { get; }

    /// <summary>Every value in document order, so that a container's children follow it.</summary>
    internal Value[] Values { get; private set; }

    /// <summary>Null when the tree is deeper than <see cref="MaxDepth"/> or is not whole.</summary>
    public static JsonTree? Index(ReadOnlySpan<byte> json)
    {
        var tree = new JsonTree(json);
        if (tree.Fill(json))
        {
            return tree;
        }

        tree.Dispose();
        return null;
    }

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(Text);
        ArrayPool<Value>.Shared.Return(Values);
    }

    private static int StringEnd(ReadOnlySpan<byte> json, int position)
    {
        while (position < json.Length && json[position..].IndexOfAny((byte)'"', (byte)'\\') is >= 0 and var length)
        {
            position += length;
            if (json[position] == '"')
            {
                return position + 1;
            }

            position += 2;
        }

        return json.Length;
    }

    private static int ScalarEnd(ReadOnlySpan<byte> json, int position)
    {
        while (position < json.Length && json[position] is not ((byte)',' or (byte)'}' or (byte)']'))
        {
            position++;
        }

        return position;
    }

    // While a container is open, its Next holds the index of its parent.
    private bool Fill(ReadOnlySpan<byte> json)
    {
        int count = 0,
            open = -1,
            depth = 0,
            keyStart = 0,
            keyLength = 0;
        for (var position = 0; position < json.Length; )
        {
            var start = position++;
            var first = json[start];
            if (first is (byte)',' or <= (byte)' ')
            {
                continue;
            }

            if (first is (byte)'}' or (byte)']')
            {
                if (--depth < 0)
                {
                    return false;
                }

                ref var closed = ref Values[open];
                (open, closed.Next) = (closed.Next, count);
                continue;
            }

            var isContainer = first is (byte)'{' or (byte)'[';
            if (!isContainer)
            {
                position = first == '"' ? StringEnd(json, position) : ScalarEnd(json, position);
                if (position < json.Length && json[position] == ':')
                {
                    (keyStart, keyLength) = (start + 1, position - start - 2);
                    position++;
                    continue;
                }
            }

            if (count == Values.Length)
            {
                Grow();
            }

            Values[count] = new Value
            {
                KeyStart = keyStart,
                KeyLength = keyLength,
                Start = start,
                End = position,
                Next = isContainer ? open : count + 1,
            };
            keyLength = 0;
            open = isContainer ? count : open;
            count++;
            if (isContainer && ++depth > MaxDepth)
            {
                return false;
            }
        }

        return depth == 0;
    }

    private void Grow()
    {
        var larger = ArrayPool<Value>.Shared.Rent(Values.Length * 2);
        Values.CopyTo(larger, 0);
        ArrayPool<Value>.Shared.Return(Values);
        Values = larger;
    }

    internal struct Value
    {
        public int KeyStart;
        public int KeyLength;
        public int Start;
        public int End;

        /// <summary>The index after this value and all that it holds.</summary>
        public int Next;
    }
}
