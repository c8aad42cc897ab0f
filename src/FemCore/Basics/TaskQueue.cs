using System.Runtime.ExceptionServices;

namespace FemCore;

/// <summary>
/// Hands numbered tasks to threads in order. A task may wait for any earlier one: that one has already been
/// taken by a running thread, so there is no deadlock however few threads turn up.
/// </summary>
internal sealed class TaskQueue
{
    private readonly bool[] finished;
    private readonly Lock gate = new();
    private int next = -1;
    private int firstFailed = int.MaxValue;
    private ExceptionDispatchInfo? failure;

    private TaskQueue(int count) => finished = new bool[count];

    public static void Run<TWorkspace>(int count, int threads, Func<TWorkspace> create, Action<TWorkspace, int, TaskQueue> task)
    {
        var queue = new TaskQueue(count);
        var workers = Math.Min(count, threads);
        if (workers > 1)
            Parallel.For(0, workers, _ => queue.Work(create, task));
        else
            queue.Work(create, task);
        queue.failure?.Throw();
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

    private void Work<TWorkspace>(Func<TWorkspace> create, Action<TWorkspace, int, TaskQueue> task)
    {
        var index = Interlocked.Increment(ref next);
        if (index >= finished.Length)
            return;
        try
        {
            var workspace = create();
            for (; index < Math.Min(finished.Length, Volatile.Read(ref firstFailed)); index = Interlocked.Increment(ref next))
            {
                task(workspace, index, this);
                Volatile.Write(ref finished[index], true);
            }
        }
        catch (Exception exception)
        {
            // The earliest task's error is the one that a single thread would have met.
            lock (gate)
            {
                if (index < firstFailed)
                    (failure, firstFailed) = (ExceptionDispatchInfo.Capture(exception), index);
            }
        }
    }
}
