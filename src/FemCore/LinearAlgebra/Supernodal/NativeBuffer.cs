using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// Uninitialised memory on a cache line. Unlike an array it may pass 2³¹ entries, and it is returned at once.
/// </summary>
internal sealed unsafe class NativeBuffer : SafeHandle
{
    private const int Page = 4096;

    public NativeBuffer(long bytes)
        : base(0, ownsHandle: true)
    {
        Bytes = bytes;
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)Math.Max(bytes, ProcessorCache.Line), ProcessorCache.Line));
        HugePages.Advise(Start, bytes);
        Capacity.CountNative(bytes);
    }

    public override bool IsInvalid => handle == 0;

    public void* Start => (void*)handle;

    public long Bytes { get; }

    /// <summary>
    /// Writes to every page. The system hands each out at its first use, which can cost more than the work done in it.
    /// </summary>
    public void Commit() => Parallelism.For((int)(Bytes / Page), 512, (start, end) =>
        {
            for (long page = start; page < end; page++)
                ((byte*)handle)[page * Page] = 0;
        });

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree(Start);
        Capacity.CountNative(-Bytes);
        return true;
    }
}
