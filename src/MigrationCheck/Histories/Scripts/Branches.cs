using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Follows psql's <c>\if</c> and a template's <c>{{ if }}</c>: the statements inside may or may not run.</summary>
internal sealed class Branches(ScriptBuilder script, TextSpan section)
{
    private int _depth;
    private int? _start;

    public bool IsInside => _depth > 0;

    public void Open(int offset, bool betweenStatements)
    {
        if (!betweenStatements)
        {
            script.AddOpaqueStep(offset, "part of this statement depends on a condition");
        }
        else if (_depth == 0)
        {
            _start ??= offset;
        }

        _depth++;
    }

    /// <summary>One branch must not take the other's statements for done.</summary>
    public void Alternate(int offset, bool betweenStatements)
    {
        if (betweenStatements && _start is not null)
        {
            Mark(offset);
            _start = offset;
        }
    }

    public void Close(int offset, bool betweenStatements)
    {
        _depth = Math.Max(0, _depth - 1);
        if (_depth == 0 && betweenStatements)
        {
            Mark(offset);
        }
    }

    /// <summary>After a <c>\quit</c> under a condition, nothing is certain to run.</summary>
    public void NeverClose() => _depth = int.MaxValue / 2;

    public void Finish() => Mark(section.End);

    private void Mark(int end)
    {
        if (_start is { } start)
        {
            script.MarkConditional(new TextSpan(start, end));
            _start = null;
        }
    }
}
