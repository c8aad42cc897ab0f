using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace FemCore;

/// <summary>
/// Hands numbered tasks to threads in order. A task may wait for any earlier one: that one has already been taken by a
/// running thread, so there is no deadlock however few threads turn up. The caller works too, and never waits for a
/// helper that has not started, because the pool's threads may all be waiting for the caller.
/// </summary>
internal sealed class TaskQueue
{
    // A helper is seldom more than one short task behind, and a thread that has gone to sleep is slow to wake.
    private const int SpinsBeforeSleep = 400;

    // While the compiler has a core, the last helper joins only a loop that has lasted this long. Such a loop outlasts the
    // spells in which a thread is put aside.
    private static readonly TimeSpan LongLoop = TimeSpan.FromMilliseconds(2);

    private readonly bool[] finished;
    private readonly CancellationToken cancellationToken = Parallelism.CancellationToken;
    private readonly object gate = new();
    private readonly long start = Stopwatch.GetTimestamp();
    private Action? lateHelper;
    private int next = -1;
    private int busyHelpers;
    private int firstFailed = int.MaxValue;
    private ExceptionDispatchInfo? failure;

    private TaskQueue(int count) => finished = new bool[count];

    public static void Run<TWorkspace>(
        int count,
        int threads,
        Func<TWorkspace> create,
        Action<TWorkspace, int, TaskQueue> task
    )
    {
        var queue = new TaskQueue(count);
        for (var helper = 1; helper < Math.Min(count, threads); helper++)
        {
            if (helper == Environment.ProcessorCount - 1 && CompilerLoad.IsHigh)
                queue.lateHelper = Invite;
            else
                Invite();
        }

        queue.Work(create, task);
        queue.WaitForHelpers();
        queue.failure?.Throw();

        void Invite() => ThreadPool.QueueUserWorkItem(_ => queue.Help(create, task));
    }

    public static void Run(int count, int threads, Action<int, TaskQueue> task) =>
        Run(count, threads, () => task, static (work, index, queue) => work(index, queue));

    public void WaitFor(int earlierTask)
    {
        var spinner = default(SpinWait);
        while (!Volatile.Read(ref finished[earlierTask]))
        {
            if (Volatile.Read(ref firstFailed) <= earlierTask)
                throw new OperationCanceledException("An earlier task failed.");
            spinner.SpinOnce(sleep1Threshold: -1);
        }
    }

    private void Help<TWorkspace>(Func<TWorkspace> create, Action<TWorkspace, int, TaskQueue> task)
    {
        Interlocked.Increment(ref busyHelpers);
        Work(create, task);
        if (Interlocked.Decrement(ref busyHelpers) > 0)
            return;
        lock (gate)
            Monitor.Pulse(gate);
    }

    private void WaitForHelpers()
    {
        var spinner = default(SpinWait);
        while (Volatile.Read(ref busyHelpers) > 0 && spinner.Count < SpinsBeforeSleep)
            spinner.SpinOnce(sleep1Threshold: -1);
        lock (gate)
        {
            while (Volatile.Read(ref busyHelpers) > 0)
                Monitor.Wait(gate);
        }
    }

    private void Work<TWorkspace>(Func<TWorkspace> create, Action<TWorkspace, int, TaskQueue> task)
    {
        if (!TryTake(out var index))
            return;
        try
        {
            var workspace = create();
            do
            {
                cancellationToken.ThrowIfCancellationRequested();
                task(workspace, index, this);
                Volatile.Write(ref finished[index], true);
                if (lateHelper is not null && Stopwatch.GetElapsedTime(start) > LongLoop)
                    Interlocked.Exchange(ref lateHelper, null)?.Invoke();
            } while (TryTake(out index));
        }
        catch (Exception exception)
        {
            // The earliest task's error is the one that a single thread would have met.
            lock (gate)
            {
                if (index < firstFailed)
                {
                    failure = ExceptionDispatchInfo.Capture(exception);
                    firstFailed = index;
                }
            }
        }
    }

    private bool TryTake(out int index)
    {
        index = Interlocked.Increment(ref next);
        return index < Math.Min(finished.Length, Volatile.Read(ref firstFailed));
    }
}
