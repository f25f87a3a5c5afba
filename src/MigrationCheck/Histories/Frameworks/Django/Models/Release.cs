namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>A version of Django, and the ways in which its SQL differs from that of other versions.</summary>
internal readonly record struct Release(int Major, int Minor) : IComparable<Release>
{
    /// <summary>Assumed when nothing in a project names a version.</summary>
    public static Release Default { get; } = new(5, 2);

    /// <summary>Automatic keys are identity columns, not serial ones.</summary>
    public bool UsesIdentity => IsAtLeast(4, 1);

    /// <summary>After it fills the NULLs of a column, Django fires the pending foreign key checks.</summary>
    public bool ChecksKeysAfterBackfill => IsAtLeast(4, 1);

    /// <summary>A foreign key is left alone when its model changes but the table stays the same.</summary>
    public bool ComparesTargetsByTable => IsAtLeast(4, 1);

    /// <summary>After a key changes its type, the foreign keys of hidden relations come back too.</summary>
    public bool RestoresHiddenKeys => IsAtLeast(4, 0);

    /// <summary>A column that becomes the primary key gets no unique constraint beside it.</summary>
    public bool SparesUniqueOnPrimaryKey => IsAtLeast(4, 1);

    /// <summary>The index for LIKE comes back after a column changes between varchar and text.</summary>
    public bool RestoresPatternIndex => IsAtLeast(5, 1);

    public bool HasConcurrentIndexes => IsAtLeast(3, 0);

    public bool DropsColumnsWithCascade => !IsAtLeast(6, 0);

    public bool DefaultsToBigKeys => IsAtLeast(6, 0);

    public int CompareTo(Release other) => (Major, Minor).CompareTo((other.Major, other.Minor));

    private bool IsAtLeast(int major, int minor) => CompareTo(new Release(major, minor)) >= 0;
}
