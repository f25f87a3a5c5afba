using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// Follows psql's <c>\if</c> and a template's <c>{{ if }}</c>, and marks the statements inside as conditional.
/// </summary>
internal sealed class Branches(ScriptBuilder script, TextSpan section)
{
    /// <summary>No script closes this many branches, and there is still room to open more.</summary>
    private const int UnreachableDepth = int.MaxValue / 2;

    private int _depth;
    private int? _conditionalStart;

    public bool IsInside => _depth > 0;

    public void Open(int offset, bool betweenStatements)
    {
        if (!betweenStatements)
        {
            script.AddOpaqueStep(offset, "part of this statement depends on a condition");
        }
        else if (_depth == 0)
        {
            _conditionalStart ??= offset;
        }

        _depth++;
    }

    /// <summary>Handles an "else". It begins a new span, so that one branch cannot count on the other's work.</summary>
    public void Alternate(int offset, bool betweenStatements)
    {
        if (betweenStatements && _conditionalStart is not null)
        {
            EndConditionalSpan(offset);
            _conditionalStart = offset;
        }
    }

    public void Close(int offset, bool betweenStatements)
    {
        _depth = Math.Max(0, _depth - 1);
        if (_depth == 0 && betweenStatements)
        {
            EndConditionalSpan(offset);
        }
    }

    /// <summary>After a <c>\quit</c> under a condition, nothing is certain to run.</summary>
    public void NeverClose() => _depth = UnreachableDepth;

    /// <summary>Ends a branch that is still open at the end of the section.</summary>
    public void Finish() => EndConditionalSpan(section.End);

    private void EndConditionalSpan(int end)
    {
        if (_conditionalStart is { } start)
        {
            script.MarkConditional(new TextSpan(start, end));
            _conditionalStart = null;
        }
    }
}
