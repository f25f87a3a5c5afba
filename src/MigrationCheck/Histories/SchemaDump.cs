using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories;

/// <summary>Reads the output of <c>pg_dump --schema-only</c> as the baseline of a history.</summary>
internal static class SchemaDump
{
    private static ReadOnlySpan<byte> ArchiveSignature => "PGDMP"u8;

    /// <param name="read">Gives the dump as it was saved. It is called only when the migration is loaded.</param>
    public static Migration ToMigration(string shownPath, Func<byte[]> read) =>
        new(shownPath, () => Load(shownPath, read()));

    private static MigrationScript Load(string shownPath, byte[] saved)
    {
        if (saved.AsSpan().StartsWith(ArchiveSignature))
        {
            throw new InputException(
                $"{shownPath}: a pg_dump archive, not SQL. "
                    + "Write the schema as text: pg_dump --schema-only --format=plain."
            );
        }

        var script = new ScriptBuilder(TextDecoder.ToUtf8(saved, shownPath)) { IsDump = true };
        script.RunWhole(TransactionMode.None);
        return script.Build(placeholders: new Dictionary<string, string>());
    }
}
