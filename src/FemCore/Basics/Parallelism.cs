namespace FemCore;

/// <summary>
/// The threads that the library uses. Work is divided in the same way for any number of them,
/// so results are the same to the last bit.
/// </summary>
public static class Parallelism
{
    private static readonly AsyncLocal<int?> ScopedLimit = new();

    /// <summary>The number of threads in force: all processors, unless the caller is inside a <see cref="Limit"/>.</summary>
    public static int Threads => ScopedLimit.Value ?? Environment.ProcessorCount;

    /// <summary>Sets the number of threads for the calling flow of control alone, until the result is disposed.</summary>
    /// <param name="threads">At least 1.</param>
    public static IDisposable Limit(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        var scope = new Scope(ScopedLimit.Value);
        ScopedLimit.Value = threads;
        return scope;
    }

    /// <summary>Runs a loop in blocks on the threads in force. An exception arrives as it was thrown, not wrapped.</summary>
    /// <param name="count">The number of indices.</param>
    /// <param name="blockSize">The number of indices in each block but the last.</param>
    /// <param name="body">Takes the first index of a block and the one past its last.</param>
    public static void For(int count, int blockSize, Action<int, int> body)
    {
        ArgumentNullException.ThrowIfNull(body);
        For(count, blockSize, () => body, static (work, start, end) => work(start, end));
    }

    /// <summary>Runs a loop in blocks, giving each thread a workspace of its own.</summary>
    internal static void For<TWorkspace>(int count, int blockSize, Func<TWorkspace> create, Action<TWorkspace, int, int> body)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfLessThan(blockSize, 1);
        var blocks = (int)(((long)count + blockSize - 1) / blockSize);
        TaskQueue.Run(blocks, Threads, create, (workspace, block, _) =>
            body(workspace, block * blockSize, (int)Math.Min(count, (block + 1L) * blockSize)));
    }

    private sealed class Scope(int? outer) : IDisposable
    {
        public void Dispose() => ScopedLimit.Value = outer;
    }
}
