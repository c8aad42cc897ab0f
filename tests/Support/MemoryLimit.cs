namespace Support;

/// <summary>
/// Lets the process use only so much more memory until it is disposed. Tests that use it must run alone.
/// </summary>
internal sealed class MemoryLimit : IDisposable
{
    private readonly ulong before = (ulong)GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public MemoryLimit(int megabytes)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Set((ulong)GC.GetGCMemoryInfo().TotalCommittedBytes + (ulong)megabytes * 1_000_000);
    }

    public void Dispose() => Set(before);

    private static void Set(ulong bytes)
    {
        AppContext.SetData("GCHeapHardLimit", bytes);
        GC.RefreshMemoryLimit();
    }
}

[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
