using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>One reason for which PostgreSQL refuses a statement about parent, child or typed tables.</summary>
/// <param name="Message">A sentence without its full stop.</param>
internal sealed record Objection(string SqlState, string Message, string Help)
{
    /// <summary>The objects whose listed state it rests on.</summary>
    public IReadOnlyList<CatalogObject> Grounds { get; private init; } = [];

    public static Objection WrongKind(string message, string help) => new(SqlStates.WrongObjectType, message, help);

    public static Objection BadTable(string message, string help) =>
        new(SqlStates.InvalidTableDefinition, message, help);

    public static Objection BadDefinition(string message, string help) =>
        new(SqlStates.InvalidObjectDefinition, message, help);

    public static Objection Mismatch(string message, string help) => new(SqlStates.DatatypeMismatch, message, help);

    public static Objection Unsupported(string message, string help) =>
        new(SqlStates.FeatureNotSupported, message, help);

    public Objection Given(params IEnumerable<CatalogObject> grounds) =>
        this with
        {
            Grounds = [.. Grounds, .. grounds],
        };
}
