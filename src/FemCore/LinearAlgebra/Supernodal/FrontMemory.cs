using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// The working memory of fronts, for any thread. The system's allocator returns large blocks at once and then has to
/// fault them in again, so those come from chunks that are kept: the first gap that fits is taken, which keeps the used
/// part small.
/// </summary>
internal sealed unsafe class FrontMemory(long chunkBytes) : IDisposable
{
    private const int Line = ProcessorCache.Line;
    private const int LargestSmallBlock = 1 << 15;

    private readonly Lock gate = new();
    private readonly List<NativeBuffer> chunks = [];

    // In the order of their chunks, and then of their addresses.
    private readonly List<Gap> gaps = [];
    private bool hasServed;

    public double* Allocate(long doubles)
    {
        var bytes = Bytes(doubles);
        if (bytes <= LargestSmallBlock)
            return (double*)NativeMemory.AlignedAlloc((nuint)bytes, Line);
        lock (gate)
        {
            var index = gaps.FindIndex(gap => gap.End - gap.Start >= bytes);
            if (index < 0)
            {
                chunks.Add(new NativeBuffer(Math.Max(bytes, chunkBytes)));
                gaps.Add(new Gap(chunks.Count - 1, (long)chunks[^1].Start, (long)chunks[^1].Start + chunks[^1].Bytes));
                index = gaps.Count - 1;
            }

            var start = gaps[index].Start;
            gaps[index] = gaps[index] with { Start = start + bytes };
            if (gaps[index].Start == gaps[index].End)
                gaps.RemoveAt(index);
            return (double*)start;
        }
    }

    /// <summary>Returns a block, unless it is null, and sets it to null.</summary>
    public void Free(ref double* block, long doubles)
    {
        if (Bytes(doubles) <= LargestSmallBlock)
            NativeMemory.AlignedFree(block);
        else if (block is not null)
            AddGap((long)block, (long)block + Bytes(doubles));
        block = null;
    }

    /// <summary>Ends a factorisation. Most matrices have only one, so the chunks are kept from the second on.</summary>
    public void Finish()
    {
        if (!hasServed)
            Dispose();
        hasServed = true;
    }

    public void Dispose()
    {
        chunks.ForEach(chunk => chunk.Dispose());
        chunks.Clear();
        gaps.Clear();
    }

    private static long Bytes(long doubles) => (sizeof(double) * doubles / Line + 1) * Line;

    private void AddGap(long start, long end)
    {
        lock (gate)
        {
            var chunk = chunks.FindIndex(candidate => (ulong)(start - (long)candidate.Start) < (ulong)candidate.Bytes);
            var freed = new Gap(chunk, start, end);
            foreach (var touching in gaps.FindAll(gap => gap.Chunk == chunk && (gap.End == start || gap.Start == end)))
            {
                freed = new Gap(chunk, Math.Min(freed.Start, touching.Start), Math.Max(freed.End, touching.End));
                gaps.Remove(touching);
            }

            gaps.Insert(
                gaps.FindLastIndex(gap => gap.Chunk < chunk || (gap.Chunk == chunk && gap.Start < freed.Start)) + 1,
                freed
            );
        }
    }

    private sealed record Gap(int Chunk, long Start, long End);
}
