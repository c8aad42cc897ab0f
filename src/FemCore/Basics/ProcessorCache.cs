using System.Runtime.Intrinsics.X86;

namespace FemCore;

/// <summary>Hints about memory that will be needed soon, in an order that the processor cannot guess.</summary>
internal static unsafe class ProcessorCache
{
    public const int Line = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* start, long bytes)
    {
        for (var offset = 0; Sse.IsSupported && offset < bytes; offset += Line)
            Sse.Prefetch1((byte*)start + offset);
    }
}
