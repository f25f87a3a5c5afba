namespace MigrationCheck.Files;

/// <summary>The limit on the size of a file that is read.</summary>
internal static class FileLimits
{
    public const int MaxBytes = 64 * 1024 * 1024;
    private const int BufferSize = 64 * 1024;

    public static InputException TooLarge(string path) =>
        new($"{path}: larger than the limit of 64 MiB. Split the file, or exclude it in the configuration.");

    /// <summary>Reads a stream of unknown length, and stops as soon as it passes the limit.</summary>
    public static byte[] ReadToEnd(Stream stream, string path)
    {
        using var content = new MemoryStream();
        var buffer = new byte[BufferSize];
        var count = stream.Read(buffer);
        while (count > 0)
        {
            if (content.Length + count > MaxBytes)
            {
                throw TooLarge(path);
            }

            content.Write(buffer, 0, count);
            count = stream.Read(buffer);
        }

        return content.ToArray();
    }
}
