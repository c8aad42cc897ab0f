namespace FemCore;

/// <summary>Divides a tree of fronts into subtrees that one thread takes whole, and the fronts above them.</summary>
internal sealed class TreeSchedule
{
    // In multiplications. Less than this is done before another thread has woken.
    private const double SmallestTask = 2e6;

    // Enough that the threads finish together, and few enough that most fronts need no waiting.
    private const int SubtreesPerThread = 6;

    public TreeSchedule(Front[] fronts, int threads)
    {
        var work = new double[fronts.Length];
        var first = new int[fronts.Length];
        var height = new int[fronts.Length];
        for (var index = 0; index < fronts.Length; index++)
        {
            work[index] = fronts[index].Work;
            first[index] = index;
            foreach (var child in fronts[index].Children)
            {
                work[index] += work[child];
                first[index] = Math.Min(first[index], first[child]);
                height[index] = Math.Max(height[index], height[child] + 1);
            }
        }

        var limit = threads == 1 ? work[^1] : Math.Max(SmallestTask, work[^1] / (SubtreesPerThread * threads));
        var roots = new List<int>();
        var tops = new List<int>();
        var pending = new Stack<int>([fronts.Length - 1]);
        while (pending.TryPop(out var index))
        {
            if (work[index] <= limit)
            {
                roots.Add(index);
                continue;
            }

            tops.Add(index);
            foreach (var child in fronts[index].Children)
                pending.Push(child);
        }

        // The largest subtrees go first, so that the small ones even out the finish.
        roots.Sort((a, b) => work[b].CompareTo(work[a]));
        tops.Sort((a, b) => height[a].CompareTo(height[b]));
        Threads = threads;
        Subtrees = roots.Count;
        Tasks = [.. roots.Select(root => (first[root], root)), .. tops.Select(top => (top, top))];
        TaskOfFront = new int[fronts.Length];
        ParentTasks = new int[Tasks.Length];
        Array.Fill(ParentTasks, -1);
        for (var task = 0; task < Tasks.Length; task++)
        {
            TaskOfFront[Tasks[task].Last] = task;
            foreach (var child in task < Subtrees ? [] : fronts[Tasks[task].Last].Children)
                ParentTasks[TaskOfFront[child]] = task;
        }
    }

    public int Threads { get; }

    /// <summary>
    /// Runs of fronts, children before parents: first the subtrees, then the single fronts above them.
    /// </summary>
    public (int First, int Last)[] Tasks { get; }

    public int Subtrees { get; }

    /// <summary>For the last front of each task, that task.</summary>
    public int[] TaskOfFront { get; }

    /// <summary>The task that takes each task's update, or −1.</summary>
    public int[] ParentTasks { get; }

    /// <summary>
    /// The task of each step on the way down the tree: the top fronts from the root, then the subtrees from the
    /// largest.
    /// </summary>
    public int TaskOnTheWayDown(int step)
    {
        var tops = Tasks.Length - Subtrees;
        return step < tops ? Tasks.Length - 1 - step : step - tops;
    }

    /// <summary>The step on the way down that takes one of the top fronts.</summary>
    public int StepOnTheWayDown(int topTask) => Tasks.Length - 1 - topTask;
}
