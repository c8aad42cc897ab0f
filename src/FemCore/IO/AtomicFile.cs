namespace FemCore;

/// <summary>Writes a file so that a failure, a full disk or a killed process leaves the old one whole.</summary>
public static class AtomicFile
{
    /// <summary>Writes beside the old file, flushes to the disk, and then renames. Missing folders are made.</summary>
    /// <param name="path">The file.</param>
    /// <param name="write">Fills a stream that can also be read and sought.</param>
    public static void Write(string path, Action<Stream> write)
    {
        var full = Path.GetFullPath(path);
        var temporary = full + ".partial";
        Directory.CreateDirectory(Path.GetDirectoryName(full)!);
        try
        {
            using (var stream = new FileStream(temporary, FileMode.Create, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, full, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
