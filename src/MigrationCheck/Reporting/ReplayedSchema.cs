using MigrationCheck.Diagnostics;
using MigrationCheck.Replay;

namespace MigrationCheck.Reporting;

/// <summary>What <c>schema</c> shows for one history.</summary>
internal sealed record ReplayedSchema(
    string Root,
    string Layout,
    SchemaSnapshot Schema,
    IReadOnlyList<Gap> NotAnalyzed
);
