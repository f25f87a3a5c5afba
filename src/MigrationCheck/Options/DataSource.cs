namespace MigrationCheck.Options;

/// <summary>What there is to ask about the user's data.</summary>
internal enum DataSource
{
    None,
    Statistics,
    Database,
}
