namespace FemCore;

/// <summary>Refuses a problem that cannot fit, before it is allocated.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Capacity
{
    private const double Gigabyte = 1e9;
    private const double Megabyte = 1e6;
    private const string Advice = "Use fewer cells or tracers, or a lower degree.";

    // The collector knows nothing of the factors' memory.
    private static long nativeBytes;

    /// <summary>
    /// Checks that so much more fits into the memory of this process, beside its objects and its factors.
    /// </summary>
    /// <param name="bytes">The need.</param>
    /// <param name="what">What has that need, as the start of a sentence.</param>
    /// <exception cref="InsufficientMemoryException">
    /// It does not fit; the message gives the need and what is free.
    /// </exception>
    public static void RequireMemory(double bytes, string what)
    {
        if (bytes <= FreeBytes(afterCollecting: false))
            return;
        var free = FreeBytes(afterCollecting: true);
        if (bytes > free)
            throw new InsufficientMemoryException(
                $"{what} needs {Describe(bytes)} or more, but only {Describe(free)} are free. {Advice}"
            );
    }

    /// <summary>Does some work, and if the memory runs out after all, says for what.</summary>
    /// <param name="what">What the work makes, as the start of a sentence.</param>
    /// <param name="work">The work.</param>
    /// <exception cref="InsufficientMemoryException">
    /// The memory ran out. The runtime's own exception is the inner one.
    /// </exception>
    public static T Attempt<T>(string what, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (OutOfMemoryException exception) when (exception is not InsufficientMemoryException)
        {
            var limit = Describe(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
            throw new InsufficientMemoryException(
                $"{what} needs more than the {limit} that this process may use. {Advice}",
                exception
            );
        }
    }

    internal static int RequireIndices(double count, string what) =>
        count <= Array.MaxLength
            ? (int)count
            : throw new InsufficientMemoryException(
                Invariant($"{what} needs {count:N0} entries, ")
                    + Invariant($"more than 32-bit indices can address ({Array.MaxLength:N0}). {Advice}")
            );

    /// <summary>Notes memory that was taken from the system, or with a negative size returned to it.</summary>
    internal static void CountNative(long bytes) => Interlocked.Add(ref nativeBytes, bytes);

    private static long FreeBytes(bool afterCollecting)
    {
        var inUse = GC.GetTotalMemory(afterCollecting) + Interlocked.Read(ref nativeBytes);
        return Math.Max(0, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - inUse);
    }

    private static string Describe(double bytes) =>
        bytes < Gigabyte ? Invariant($"{bytes / Megabyte:0} MB") : Invariant($"{bytes / Gigabyte:0.0#} GB");
}
