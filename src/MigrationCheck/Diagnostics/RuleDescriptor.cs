namespace MigrationCheck.Diagnostics;

/// <summary>The kind of harm a rule reports, which decides where a report shows it.</summary>
internal enum RuleCategory
{
    /// <summary>The statement fails whatever the data.</summary>
    AlwaysFails,

    /// <summary>The statement fails on some data.</summary>
    FailsOnData,

    /// <summary>The migration runs, but the deploy around it can go wrong.</summary>
    Deploy,
    Lock,
    Destructive,

    /// <summary>About the past, not about the change.</summary>
    History,
}

/// <param name="Severity">The highest severity of its findings, unless the configuration says otherwise.</param>
internal sealed record RuleDescriptor(RuleId Id, string Name, RuleCategory Category, Severity Severity, string Summary)
{
    /// <summary>The error code of its findings, unless one names another.</summary>
    public string? UsualSqlState { get; init; }

    /// <summary>It runs only where a user names it or gives it a severity.</summary>
    public bool IsOffByDefault { get; init; }

    public bool IsCalled(string idOrName) =>
        idOrName.Equals(Id.ToString(), StringComparison.OrdinalIgnoreCase)
        || idOrName.Equals(Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>The rule's page in <c>docs/rules</c>, as Markdown.</summary>
    public string ReadPage()
    {
        using var page = typeof(RuleDescriptor).Assembly.GetManifestResourceStream($"rules/{Id}.md")
            ?? throw new InvalidOperationException($"The page of {Id} is not part of this build.");
        using var reader = new StreamReader(page);
        return reader.ReadToEnd();
    }
}
