using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;

namespace MigrationCheck.Replay;

/// <summary>What the migrations of one deploy have done so far, for those who only read it.</summary>
internal interface IReadOnlyDeploy
{
    Intentions Intentions { get; }

    /// <summary>It follows only the steps of checked migrations.</summary>
    DeployProjection Projection { get; }

    /// <summary>
    /// The deployed tables, views, enums and columns that got another name, each with its first rename.
    /// </summary>
    IReadOnlyList<(CatalogObject Item, Mention Mention)> Renamed { get; }

    /// <summary>
    /// The deployed views that a DROP of views or routines removed. Many are created again before the deploy ends.
    /// </summary>
    IReadOnlyList<(View View, Site Site)> DroppedViews { get; }

    /// <summary>The deployed parts of tables that CASCADE removed. Many are created again too.</summary>
    IReadOnlyList<CascadeLoss> CascadeLosses { get; }

    /// <summary>The indexes that each migration has named in a DROP, whether or not they were there.</summary>
    IReadOnlySet<(int Migration, string Schema, string Name)> DroppedIndexes { get; }

    /// <summary>The enum labels that this deploy added.</summary>
    IReadOnlySet<(EnumType Type, string Label)> AddedLabels { get; }

    /// <summary>The tables that lost a column.</summary>
    IReadOnlySet<Table> TablesThatLostColumns { get; }

    /// <summary>The columns whose type this deploy changed.</summary>
    IReadOnlySet<Column> Retyped { get; }

    /// <summary>
    /// For each column of a deployed table, the last step that may have stopped INSERTs from leaving it out.
    /// </summary>
    IReadOnlyDictionary<Column, Mention> Tightened { get; }

    /// <summary>Tables from CREATE TABLE IF NOT EXISTS that an unknown step may have made and filled before.</summary>
    IReadOnlySet<Table> MayPredate { get; }

    bool WasRenamed(CatalogObject item);

    /// <summary>The name that the column had before this deploy.</summary>
    string DeployedName(Column column);

    /// <summary>The name before this deploy, without its schema if that is the usual one.</summary>
    QualifiedName DeployedName(SchemaObject item);

    /// <summary>Whether the running application already has to give a value for a column of this name.</summary>
    bool WasRequired(Column column);

    /// <summary>
    /// The deployed table whose name this one now has, so that the running application's INSERTs come here.
    /// </summary>
    Table? PredecessorOf(Table table);
}
