using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// Asks Linux for huge pages under the library's own large blocks. Otherwise a tenth of a short solve goes into first
/// touching them, a small page at a time.
/// </summary>
internal static unsafe partial class HugePages
{
    private const long Size = 2 << 20;
    private const int AdviceHugePages = 14;

    /// <summary>An array whose entries are not set.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        fixed (T* start = array)
            Advise(start, (long)length * sizeof(T));
        return array;
    }

    /// <summary>It is only advice, so a system that declines it changes nothing but the speed.</summary>
    public static void Advise(void* start, long bytes)
    {
        var first = ((long)start + Size - 1) & -Size;
        var end = ((long)start + bytes) & -Size;
        if (OperatingSystem.IsLinux() && end > first)
            _ = MemoryAdvise((nint)first, (nuint)(end - first), AdviceHugePages);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int MemoryAdvise(nint start, nuint bytes, int advice);
}
