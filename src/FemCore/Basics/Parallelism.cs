namespace FemCore;

/// <summary>
/// The threads that the library uses. Work is divided in the same way for any number of them,
/// so results are the same to the last bit.
/// </summary>
public static class Parallelism
{
    /// <summary>The entries of a plain pass over a vector that are worth waking a thread for.</summary>
    internal const int VectorBlock = 1 << 15;

    /// <summary>The same for the cells of a pass over a mesh.</summary>
    internal const int CellBlock = 64;

    private static readonly AsyncLocal<StrongBox<int>?> ScopedLimit = new();
    private static readonly AsyncLocal<CancellationToken> ScopedToken = new();

    /// <summary>
    /// The number of threads in force: all processors, unless the caller is inside a <see cref="Limit"/>.
    /// </summary>
    public static int Threads => ScopedLimit.Value?.Value ?? Environment.ProcessorCount;

    /// <summary>The token in force, which long loops outside a <see cref="TaskQueue"/> check for themselves.</summary>
    internal static CancellationToken CancellationToken => ScopedToken.Value;

    /// <summary>
    /// Sets the number of threads for the calling flow of control alone, until the result is disposed.
    /// </summary>
    /// <param name="threads">At least 1.</param>
    public static IDisposable Limit(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        return new Scope<StrongBox<int>?>(ScopedLimit, new StrongBox<int>(threads));
    }

    /// <summary>
    /// Lets a token stop the library's work in the calling flow of control, until the result is disposed. Assembly,
    /// factorisation and all other parallel loops then end with an <see cref="OperationCanceledException"/>.
    /// </summary>
    /// <param name="cancellationToken">Takes the place of the token in force, unless it can never be cancelled.</param>
    public static IDisposable CancelWith(CancellationToken cancellationToken) =>
        new Scope<CancellationToken>(
            ScopedToken,
            cancellationToken.CanBeCanceled ? cancellationToken : CancellationToken
        );

    /// <summary>
    /// Runs a loop in blocks on the threads in force. An exception arrives as it was thrown, not wrapped.
    /// </summary>
    /// <param name="count">The number of indices.</param>
    /// <param name="blockSize">The number of indices in each block but the last.</param>
    /// <param name="body">Takes the first index of a block and the one past its last.</param>
    public static void For(int count, int blockSize, Action<int, int> body)
    {
        ArgumentNullException.ThrowIfNull(body);
        For(count, blockSize, () => body, static (work, start, end) => work(start, end));
    }

    /// <summary>
    /// Runs two jobs at once, each with half of the threads in force until the other ends. With one thread, they run in
    /// order. An exception arrives as it was thrown, once neither is running; that of the first job prevails.
    /// </summary>
    /// <param name="first">A job that may run on any thread.</param>
    /// <param name="second">A job that runs on the calling thread.</param>
    public static void Invoke(Action first, Action second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        var threads = Threads;
        if (threads == 1)
        {
            first();
            second();
            return;
        }

        StrongBox<int> firstShare = new(threads / 2),
            secondShare = new(threads - threads / 2);
        var aside = new Lazy<bool>(() => Run(first, firstShare, secondShare));
        _ = Task.Run(() => aside.Value);
        try
        {
            Run(second, secondShare, firstShare);
        }
        finally
        {
            // If the pool has had no thread to spare, the job runs here.
            _ = aside.Value;
        }

        bool Run(Action job, StrongBox<int> share, StrongBox<int> otherShare)
        {
            using var scope = new Scope<StrongBox<int>?>(ScopedLimit, share);
            job();
            otherShare.Value = threads;
            return true;
        }
    }

    /// <summary>Runs a loop whose body is long enough to be worth a call for each index.</summary>
    internal static void ForEach(int count, int blockSize, Action<int> body)
    {
        For(count, blockSize, (start, end) =>
        {
            for (var index = start; index < end; index++)
                body(index);
        });
    }

    /// <summary>Runs a loop in blocks, giving each thread a workspace of its own.</summary>
    internal static void For<TWorkspace>(
        int count,
        int blockSize,
        Func<TWorkspace> create,
        Action<TWorkspace, int, int> body
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfLessThan(blockSize, 1);
        var blocks = (int)(((long)count + blockSize - 1) / blockSize);
        TaskQueue.Run(blocks, Threads, create, (workspace, block, _) =>
            body(workspace, block * blockSize, (int)Math.Min(count, (block + 1L) * blockSize))
        );
    }

    private sealed class Scope<T> : IDisposable
    {
        private readonly AsyncLocal<T> setting;
        private readonly T outer;

        public Scope(AsyncLocal<T> setting, T value)
        {
            this.setting = setting;
            outer = setting.Value!;
            setting.Value = value;
        }

        public void Dispose() => setting.Value = outer;
    }
}
