using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;

namespace MigrationCheck.Replay;

/// <summary>A step as the replay sees it, which applies the operation to the state.</summary>
internal sealed class WritableStep(Database database, Site site, Operation operation, Frame frame)
    : Step(database, site, operation, frame)
{
    public new Database Database { get; } = database;

    public new Catalog Catalog => Database.Catalog;

    public new RowFacts Rows => Database.Rows;
}
