using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace FemCore;

/// <summary>What .NET's own calls do not get right on Unix: above all, its flush ignores a failure.</summary>
internal static partial class Disk
{
    private const int ReadOnly = 0;
    private const int Interrupted = 4;
    private const int InvalidArgument = 22;

    private static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    /// <summary>
    /// Returns once a file's contents are on the disk. A network file system may report a full quota only now.
    /// </summary>
    public static void Flush(SafeFileHandle file, string name)
    {
        // The system reports a failed write only once, so our own call must come first.
        if (!OperatingSystem.IsWindows() && Synchronise(file) is var error and not 0)
            throw new IOException(
                $"'{name}' could not be written to the disk: {Marshal.GetPInvokeErrorMessage(error)}.",
                error
            );
        if (!OperatingSystem.IsLinux())
            RandomAccess.FlushToDisk(file);
    }

    /// <summary>
    /// Makes a rename outlast a power cut, where the system can. Either name leads to a whole file, so a failure is no
    /// error.
    /// </summary>
    public static void FlushFolder(string path)
    {
        if (OperatingSystem.IsWindows() || Open(path, ReadOnly) is not (>= 0 and var descriptor))
            return;
        using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
        Synchronise(folder);
    }

    /// <summary>The file to which a chain of symbolic links leads, which need not exist yet.</summary>
    public static string FinalTarget(string path)
    {
        // This throws if the links form a circle.
        var resolved = File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
        if (OperatingSystem.IsWindows())
            return resolved;

        // .NET would cancel a ".." against a folder that is itself a link.
        while (new FileInfo(path).LinkTarget is { } target)
        {
            var joined = Path.Combine(Path.GetDirectoryName(path)!, target);
            path = Path.Combine(RealFolder(Path.GetDirectoryName(joined) ?? joined), Path.GetFileName(joined));
        }

        return path;
    }

    private static unsafe string RealFolder(string path)
    {
        var real = RealPath(path, 0);
        var folder = Marshal.PtrToStringUTF8(real) ?? Path.GetFullPath(path);
        NativeMemory.Free((void*)real);
        return folder;
    }

    /// <summary>Returns the error's number, or 0 on success and where the file system has no such operation.</summary>
    private static int Synchronise(SafeFileHandle file)
    {
        while (FileSync((int)file.DangerousGetHandle()) != 0)
        {
            var error = Marshal.GetLastPInvokeError();
            if (error != Interrupted)
                return error == InvalidArgument || error == NotSupported ? 0 : error;
        }

        return 0;
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int FileSync(int descriptor);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint RealPath(string path, nint buffer);
}
