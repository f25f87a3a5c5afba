using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>
/// Follows whether the code in hand surely runs, and forgets the values that depend on whether it did.
/// </summary>
internal sealed class Branches
{
    private const int Certain = 0;

    private int _count;
    private Writes? _writes;
    private bool _mayHaveReturned;
    private bool _mayHaveLeftLoop;
    private bool _mayHaveReturnedFromBlock;

    /// <summary>The same for code that runs together or not at all, and different otherwise.</summary>
    public int Current { get; private set; } = Certain;

    public bool IsCertain => Current == Certain;

    /// <summary>The jump that is under way. Statements are skipped until something takes it.</summary>
    public Jump Jump { get; set; }

    public Value Returned { get; set; } = Value.Null;

    public bool MayHaveJumped => _mayHaveReturned || _mayHaveLeftLoop || _mayHaveReturnedFromBlock;

    /// <summary>Runs code that may or may not run.</summary>
    public void Perhaps(Action body)
    {
        var outerBranch = Current;
        var outerWrites = _writes;
        var writes = new Writes();
        _writes = writes;
        Current = NewBranch();

        body();

        _writes = outerWrites;
        ForgetValuesOf(writes);

        // After a throw the migration is over, so the code that follows need not allow for it.
        _mayHaveReturned |= Jump == Jump.Return;
        _mayHaveReturnedFromBlock |= Jump == Jump.ReturnFromBlock;
        _mayHaveLeftLoop |= Jump is Jump.Break or Jump.Continue;
        Jump = Jump.None;
        Current = MayHaveJumped ? NewBranch() : outerBranch;
    }

    /// <summary>Runs the body of a function, and gives what it returns.</summary>
    public Value InFunction(Func<Value> body)
    {
        var outerBranch = Current;
        var callerMayHaveReturned = _mayHaveReturned;
        var callerMayHaveLeftLoop = _mayHaveLeftLoop;
        _mayHaveReturned = false;
        _mayHaveLeftLoop = false;

        var result = body();
        if (Jump == Jump.Return)
        {
            result = Returned;
        }

        if (Jump is not (Jump.Throw or Jump.ReturnFromBlock))
        {
            Jump = Jump.None;
        }

        var isOneOfSeveral = _mayHaveReturned;
        Current = _mayHaveReturnedFromBlock ? Current : outerBranch;
        _mayHaveReturned = callerMayHaveReturned;
        _mayHaveLeftLoop = callerMayHaveLeftLoop;
        return isOneOfSeveral ? Value.Unknown : result;
    }

    /// <summary>Runs the body of a method, and makes a return from one of its blocks its own.</summary>
    public Value AtReturnPoint(Func<Value> body)
    {
        var callerMayHaveReturned = _mayHaveReturnedFromBlock;
        _mayHaveReturnedFromBlock = false;

        var result = body();

        Jump = Jump == Jump.ReturnFromBlock ? Jump.Return : Jump;
        _mayHaveReturned |= _mayHaveReturnedFromBlock;
        _mayHaveReturnedFromBlock = callerMayHaveReturned;
        return result;
    }

    /// <summary>Runs all the rounds of a loop.</summary>
    public void InLoop(Action rounds)
    {
        var outerBranch = Current;
        var mayHaveLeftOuterLoop = _mayHaveLeftLoop;
        _mayHaveLeftLoop = false;

        rounds();

        if (Jump is Jump.Break or Jump.Continue)
        {
            Jump = Jump.None;
        }

        _mayHaveLeftLoop = mayHaveLeftOuterLoop;
        Current = _mayHaveReturned || _mayHaveReturnedFromBlock ? Current : outerBranch;
    }

    public void Set(Scope scope, string name, Value value)
    {
        // A name that is new in the branch keeps its value: code that uses it can only run if the branch did.
        _writes?.Entries.TryAdd((scope.Names, name), scope.Names.ContainsKey(name));
        scope.Names[name] = value;
    }

    public void Set(MapValue map, string key, Value value)
    {
        _writes?.Entries.TryAdd((map.Entries, key), true);
        map.Entries[key] = value;
    }

    public void Append(ListValue list, IEnumerable<Value> items)
    {
        _writes?.ListLengths.TryAdd(list, list.Items.Count);
        list.Items.AddRange([.. items]);
    }

    private int NewBranch()
    {
        _count++;
        return _count;
    }

    private void ForgetValuesOf(Writes writes)
    {
        foreach (var ((entries, key), isInDoubt) in writes.Entries)
        {
            _writes?.Entries.TryAdd((entries, key), isInDoubt);
            if (isInDoubt)
            {
                entries[key] = Value.Unknown;
            }
        }

        foreach (var (list, length) in writes.ListLengths)
        {
            var kept = Math.Min(length, list.Items.Count);
            list.Items.RemoveRange(kept, list.Items.Count - kept);
            Append(list, [Value.Unknown]);
        }
    }

    /// <summary>What a branch has changed.</summary>
    private sealed class Writes
    {
        /// <summary>For each name or entry, whether its value is in doubt after the branch.</summary>
        public Dictionary<(OrderedDictionary<string, Value> Owner, string Key), bool> Entries { get; } = [];

        public Dictionary<ListValue, int> ListLengths { get; } = [];
    }
}
