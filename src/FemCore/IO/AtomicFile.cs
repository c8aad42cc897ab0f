using Microsoft.Win32.SafeHandles;

namespace FemCore;

/// <summary>Writes a file so that a failure, a full disk or a killed process leaves the old one whole.</summary>
public static class AtomicFile
{
    private const string DraftEnding = ".partial";
    private const int DraftMarkLength = 8;
    private const int BufferSize = 1 << 16;

    // Windows refuses to replace a file that a viewer or a virus scanner has open. The pauses add up to five seconds.
    private const int RenameAttempts = 10;
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(10);

    /// <summary>
    /// Writes a draft beside the old file, waits until it is on the disk, and then renames it. A symbolic link is
    /// followed, permissions are kept, and missing folders are made. Of writers that overlap, the last to finish wins.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="write">Fills a stream that can also be read and sought.</param>
    /// <exception cref="IOException">The file could not be written. The old one is untouched.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        var target = FollowLinks(Path.GetFullPath(path));
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        DeleteAbandonedDrafts(folder, Path.GetFileName(target));
        var draft = $"{target}.{Guid.NewGuid().ToString("N")[..DraftMarkLength]}{DraftEnding}";

        // While the draft is open, other writers can tell that it has not been abandoned.
        using var handle = File.OpenHandle(
            draft,
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.Read | FileShare.Delete
        );
        try
        {
            if (!OperatingSystem.IsWindows() && File.Exists(target))
                CopyPermissions(target, handle);

            // The stream does not own the handle, so the callback may dispose of it.
            using (
                var stream = new FileStream(
                    new SafeFileHandle(handle.DangerousGetHandle(), ownsHandle: false),
                    FileAccess.ReadWrite,
                    BufferSize
                )
            )
                write(stream);
            Disk.Flush(handle, target);
            if (OperatingSystem.IsWindows())
                handle.Dispose();
            Retry(() => Replace(draft, target), OperatingSystem.IsWindows() ? RenameAttempts : 1);
            Disk.FlushFolder(folder.FullName);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Repeats an operation that the system refuses, after ever longer pauses.</summary>
    internal static void Retry(Action operation, int attempts)
    {
        for (var pause = FirstPause; ; pause *= 2)
        {
            try
            {
                operation();
                return;
            }
            catch (Exception exception) when (IsRefusal(exception) && --attempts > 0)
            {
                Thread.Sleep(pause);
            }
        }
    }

    private static bool IsRefusal(Exception exception) => exception is IOException or UnauthorizedAccessException;

    private static string FollowLinks(string path)
    {
        var target = new FileInfo(path).LinkTarget is null ? path : Disk.FinalTarget(path);
        if (Directory.Exists(target) || Path.GetDirectoryName(target) is null or "/dev")
            throw new IOException($"'{path}' is a folder or a device, which a file cannot replace.");
        return target;
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static void CopyPermissions(string source, SafeFileHandle draft)
    {
        // A file system without permissions refuses to set any, and gives all files the same.
        var mode = File.GetUnixFileMode(source);
        if (File.GetUnixFileMode(draft) != mode)
            File.SetUnixFileMode(draft, mode);
    }

    private static void Replace(string draft, string target)
    {
        // On Windows, only this call keeps the old file's access list.
        if (OperatingSystem.IsWindows() && File.Exists(target))
            File.Replace(draft, target, destinationBackupFileName: null);
        else
            File.Move(draft, target, overwrite: true);
    }

    /// <summary>
    /// Removes what killed processes have left. An empty draft may be one whose writer is just taking its lock.
    /// </summary>
    private static void DeleteAbandonedDrafts(DirectoryInfo folder, string name)
    {
        try
        {
            foreach (
                var draft in folder
                    .EnumerateFiles("*" + DraftEnding)
                    .Where(file => IsDraftOf(name, file.Name) && file.Length > 0)
            )
                File.OpenHandle(
                        draft.FullName,
                        FileMode.Open,
                        FileAccess.Read,
                        FileShare.None,
                        FileOptions.DeleteOnClose
                    )
                    .Dispose();
        }
        catch (Exception exception) when (IsRefusal(exception))
        {
            // Another writer is at work, or the draft is not ours to delete. A later write tries again.
        }
    }

    private static bool IsDraftOf(string name, string candidate) =>
        candidate.Length == name.Length + 1 + DraftMarkLength + DraftEnding.Length
        && candidate.StartsWith(name + '.', StringComparison.Ordinal)
        && candidate.Substring(name.Length + 1, DraftMarkLength).All(char.IsAsciiHexDigitLower);
}
