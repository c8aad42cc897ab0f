namespace FemCore;

/// <summary>
/// The collector lets dead matrices and fields pile up to several times the live ones, and knows nothing of the factors
/// beside them. So a large solve asks for a collection where that is cheap.
/// </summary>
internal static class Garbage
{
    // Fields of fewer dofs add up too slowly to matter.
    private const int FewestDofs = 50_000;
    private const long ToleratedBytes = 24 << 20;
    private const double ToleratedShare = 0.15;

    // A program whose own objects make collections slow is left alone.
    private const double LargestShareOfPauses = 0.02;

    public static void CollectIfPiledUp(int dofs)
    {
        if (dofs < FewestDofs)
            return;
        var last = GC.GetGCMemoryInfo(GCKind.FullBlocking);
        var live = last.HeapSizeBytes - last.FragmentedBytes;
        var isPiledUp =
            GC.GetTotalMemory(forceFullCollection: false) - live > Math.Max(ToleratedBytes, ToleratedShare * live);
        var isCheap = GC.GetTotalPauseDuration() < LargestShareOfPauses * Environment.CpuUsage.TotalTime;
        if (isPiledUp && isCheap)
            GC.Collect();
    }
}
