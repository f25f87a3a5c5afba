using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Typing;

/// <summary>What has been found so far while typing.</summary>
internal sealed class TypingLog
{
    public List<TypeProblem> Problems { get; } = [];

    public List<TypeProblem> Suspicions { get; } = [];

    public List<LabelUse> Labels { get; } = [];

    public List<ResolvedCall> Calls { get; } = [];

    /// <summary>Leaves out the history's own routines, whose bodies are only read when someone asks.</summary>
    public VolatilityVerdict Volatility { get; private set; } = VolatilityVerdict.Immutable;

    /// <summary>
    /// How often an object that may have changed unseen was read. Its callers compare before and after.
    /// </summary>
    public int DoubtfulReads { get; private set; }

    /// <summary>The text is not what the server will get, so no problem found in it counts.</summary>
    public bool IsMuted { get; init; }

    public void Report(TypeProblem problem, bool isDoubtful)
    {
        var list = isDoubtful ? Suspicions : Problems;
        if (!IsMuted && !list.Exists(other => other.Message == problem.Message))
        {
            list.Add(problem);
        }
    }

    public void NoteRead(bool isDoubtful)
    {
        if (isDoubtful)
        {
            DoubtfulReads++;
        }
    }

    public void NoteVolatility(Volatility volatility, Func<string> cause)
    {
        if (volatility > Volatility.AtLeast)
        {
            Volatility = Volatility with { AtLeast = volatility, Cause = cause() };
        }
    }

    /// <summary>Notes a function, operator or cast that could not be worked out.</summary>
    public void NoteUnresolved() => Volatility = Volatility with { IsExact = false };
}
