namespace FemCore;

/// <summary>Lists of integers stored end to end, as the rows of a sparse matrix are.</summary>
internal sealed class Groups(int[] starts, int[] members)
{
    public int[] Starts => starts;

    public int[] Members => members;

    public int Count => starts.Length - 1;

    public ReadOnlySpan<int> this[int group] => members.AsSpan(starts[group], starts[group + 1] - starts[group]);

    /// <summary>
    /// Groups the indices of <paramref name="keys"/> by their key, in rising order. Negative keys are left out.
    /// </summary>
    public static Groups ByKey(int[] keys, int groupCount) => Sort(keys, groupCount, null);

    /// <summary>
    /// Builds the groups in parallel. <paramref name="list"/> adds one group's members to an empty list. It is called
    /// twice for each, to count and to fill, since that costs less than fresh memory for a second copy.
    /// </summary>
    public static Groups Build<TWorkspace>(
        int groupCount,
        Func<TWorkspace> create,
        Action<TWorkspace, int, List<int>> list
    )
    {
        var starts = new int[groupCount + 1];
        Visit((group, found) => starts[group + 1] = found.Count);
        Accumulate(starts);
        var members = HugePages.Allocate<int>(starts[^1]);
        Visit((group, found) => found.CopyTo(members, starts[group]));
        return new Groups(starts, members);

        void Visit(Action<int, List<int>> use) =>
            Parallelism.For(
                groupCount,
                512,
                () => Tuple.Create(create(), new List<int>()),
                (thread, start, end) =>
                {
                    var (workspace, found) = thread;
                    for (var group = start; group < end; group++)
                    {
                        found.Clear();
                        list(workspace, group, found);
                        use(group, found);
                    }
                }
            );
    }

    /// <summary>
    /// For each member below <paramref name="memberCount"/>, the groups that list it, in rising order.
    /// </summary>
    public Groups Transpose(int memberCount) => Sort(members, memberCount, starts);

    /// <summary>Turns the sizes in entries 1, 2, … into the starts of the groups.</summary>
    public static void Accumulate(Span<int> starts)
    {
        var total = 0L;
        foreach (ref var entry in starts)
            entry = (int)(total += entry);
        Capacity.RequireIndices(total, "A sparse matrix");
    }

    /// <summary>
    /// A counting sort in which each thread takes a run of the keys. With <paramref name="rowStarts"/>, it lists rows
    /// and not indices.
    /// </summary>
    private static Groups Sort(int[] keys, int groupCount, int[]? rowStarts)
    {
        var runLength = Math.Max(1 << 16, keys.Length / Math.Min(Parallelism.Threads, 8) + 1);
        var next = new int[(keys.Length + runLength - 1) / runLength][];
        var starts = new int[groupCount + 1];
        var total = 0;
        Parallelism.For(keys.Length, runLength, (start, end) =>
        {
            var counts = next[start / runLength] = new int[groupCount];
            foreach (var key in keys.AsSpan(start..end))
            {
                if (key >= 0)
                    counts[key]++;
            }
        });
        for (var group = 0; group < groupCount; starts[++group] = total)
        {
            foreach (var counts in next)
                (counts[group], total) = (total, total + counts[group]);
        }

        var sorted = HugePages.Allocate<int>(total);
        Parallelism.For(keys.Length, runLength, (start, end) =>
        {
            var places = next[start / runLength];
            for (int index = start, row = 0; index < end; index++)
            {
                while (rowStarts is not null && rowStarts[row + 1] <= index)
                    row++;
                if (keys[index] >= 0)
                    sorted[places[keys[index]]++] = rowStarts is null ? index : row;
            }
        });
        return new Groups(starts, sorted);
    }
}
