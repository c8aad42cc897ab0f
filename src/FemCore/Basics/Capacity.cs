namespace FemCore;

/// <summary>Refuses a problem that cannot fit, before it is allocated.</summary>
internal static class Capacity
{
    private const double Gigabyte = 1e9;

    public static int RequireIndices(double count, string what) => count <= Array.MaxLength
        ? (int)count
        : throw new InsufficientMemoryException(
            Invariant($"{what} needs {count:N0} entries, more than 32-bit indices can address ({Array.MaxLength:N0}). Use fewer cells or a lower degree."));

    public static void RequireMemory(double bytes, string what)
    {
        var available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes + GC.GetTotalMemory(forceFullCollection: false) <= available)
            return;
        var inUse = GC.GetTotalMemory(forceFullCollection: true);
        if (bytes + inUse > available)
        {
            throw new InsufficientMemoryException(
                Invariant($"{what} needs {bytes / Gigabyte:0.0#} GB, but only {(available - inUse) / Gigabyte:0.0#} GB are free. Use fewer cells or a lower degree."));
        }
    }
}
