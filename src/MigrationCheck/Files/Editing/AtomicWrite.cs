namespace MigrationCheck.Files.Editing;

/// <summary>Saves a file so that a reader, or a crash, finds either all of the old text or all of the new.</summary>
internal static class AtomicWrite
{
    /// <exception cref="InputException">It cannot be written, or something else has changed it meanwhile.</exception>
    public static void Save(EditedFile file, string fullPath)
    {
        // Only a rename within one folder is sure to be atomic. No tool takes this name for a migration.
        var temporary = Path.Join(Path.GetDirectoryName(fullPath), $".{Path.GetRandomFileName()}.tmp");
        try
        {
            WriteWithModeOf(fullPath, temporary, file.ToBytes());
            if (!File.ReadAllBytes(fullPath).AsSpan().SequenceEqual(file.Saved.Bytes))
            {
                throw new InputException($"{file.Path}: it changed while it was checked, so it was not fixed.");
            }

            File.Move(temporary, fullPath, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{file.Path}: the fixes cannot be written: {error.Message}", error);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    private static void WriteWithModeOf(string original, string path, byte[] content)
    {
        using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(original));
        }

        stream.Write(content);
        stream.Flush(flushToDisk: true);
    }
}
