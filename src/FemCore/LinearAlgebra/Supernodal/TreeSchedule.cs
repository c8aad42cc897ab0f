namespace FemCore;

/// <summary>Divides a tree of fronts into subtrees that one thread takes whole, and the fronts above them.</summary>
internal sealed class TreeSchedule
{
    private const double SmallestTask = 2e6;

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
                work[index] = work[index] + work[child];
                first[index] = Math.Min(first[index], first[child]);
                height[index] = Math.Max(height[index], height[child] + 1);
            }
        }

        var limit = threads == 1 ? work[^1] : Math.Max(SmallestTask, work[^1] / (6 * threads));
        var roots = new List<int>();
        var tops = new List<int>();
        var pending = new Stack<int>([fronts.Length - 1]);
        while (pending.TryPop(out var index))
        {
            (work[index] <= limit ? roots : tops).Add(index);
            foreach (var child in work[index] <= limit ? [] : fronts[index].Children)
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
}
