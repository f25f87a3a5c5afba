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

    private const int NoContainer = -1;

    // The first guess at the number of values comes from the length of the text. The array grows if it is too low.
    private const int GuessedBytesPerValue = 8;
    private const int LargestGuess = 64 * 1024;
    private const int SpareValues = 16;

    private JsonTree(ReadOnlySpan<byte> json)
    {
        Text = ArrayPool<byte>.Shared.Rent(json.Length);
        json.CopyTo(Text);
        var guessedCount = Math.Min(json.Length / GuessedBytesPerValue, LargestGuess);
        Values = ArrayPool<Value>.Shared.Rent(guessedCount + SpareValues);
    }

    public Node Root => new(this, index: 0);

    internal byte[] Text { get; }

    /// <summary>Every value in document order, so that a container's children follow it.</summary>
    internal Value[] Values { get; private set; }

    /// <summary>Null when the tree is deeper than <see cref="MaxDepth"/> or is not whole.</summary>
    public static JsonTree? Index(ReadOnlySpan<byte> json)
    {
        var tree = new JsonTree(json);
        if (tree.TryIndexValues(json))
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
        while (position < json.Length)
        {
            var distance = json[position..].IndexOfAny((byte)'"', (byte)'\\');
            if (distance < 0)
            {
                break;
            }

            position += distance;
            if (json[position] == '"')
            {
                return position + 1;
            }

            // Skip the backslash and the byte that it escapes.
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

    // This loop runs for every token of every parse tree, so it keeps its state in local variables.
    private bool TryIndexValues(ReadOnlySpan<byte> json)
    {
        var count = 0;
        var depth = 0;
        var openContainer = NoContainer;
        var keyStart = 0;
        var keyLength = 0;
        var position = 0;
        while (position < json.Length)
        {
            var start = position;
            var first = json[start];
            position++;

            var isSeparator = first is (byte)',' or <= (byte)' ';
            if (isSeparator)
            {
                continue;
            }

            var closesContainer = first is (byte)'}' or (byte)']';
            if (closesContainer)
            {
                if (depth == 0)
                {
                    return false;
                }

                depth--;
                openContainer = Close(openContainer, next: count);
                continue;
            }

            var opensContainer = first is (byte)'{' or (byte)'[';
            if (!opensContainer)
            {
                position = first == '"' ? StringEnd(json, position) : ScalarEnd(json, position);
                var isKey = position < json.Length && json[position] == ':';
                if (isKey)
                {
                    // The key is kept, without its quotes, for the value that follows the colon.
                    keyStart = start + 1;
                    keyLength = position - 1 - keyStart;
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
                Next = opensContainer ? openContainer : count + 1,
            };
            if (opensContainer)
            {
                openContainer = count;
                depth++;
                if (depth > MaxDepth)
                {
                    return false;
                }
            }

            keyLength = 0;
            count++;
        }

        return depth == 0;
    }

    /// <summary>Notes where a container ends, and returns the index of its parent.</summary>
    private int Close(int container, int next)
    {
        var parent = Values[container].Next;
        Values[container].Next = next;
        return parent;
    }

    private void Grow()
    {
        var larger = ArrayPool<Value>.Shared.Rent(Values.Length * 2);
        Values.CopyTo(larger, 0);
        ArrayPool<Value>.Shared.Return(Values);
        Values = larger;
    }

    /// <summary>Where a value and its key stand in the text. A container spans only its opening bracket.</summary>
    internal struct Value
    {
        public int KeyStart;
        public int KeyLength;
        public int Start;
        public int End;

        /// <summary>
        /// The index after this value and all that it holds. While a container is still being read, this is the index
        /// of its parent instead.
        /// </summary>
        public int Next;
    }
}
