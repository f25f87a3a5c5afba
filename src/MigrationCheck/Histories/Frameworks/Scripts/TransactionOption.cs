using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Reads the option by which a migration asks for a transaction or opts out of it.</summary>
internal static class TransactionOption
{
    /// <summary>
    /// Null when it is left out. One that is not known is listed and counts as opting out, so that nothing is blamed on
    /// a transaction that may not exist.
    /// </summary>
    public static bool? Read(FrontEnd migration, Value? option)
    {
        if (option is not { IsUnknown: true })
        {
            return option?.AsBool;
        }

        const string Reason = "whether the migration has a transaction is only known when it runs";
        migration.Output.Unknown(migration.Translation.File.Start, Reason, Reach.Nothing);
        return false;
    }
}
