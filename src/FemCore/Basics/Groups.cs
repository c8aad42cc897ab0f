namespace FemCore;

/// <summary>Lists of integers stored end to end, as the rows of a sparse matrix are.</summary>
internal sealed class Groups(int[] starts, int[] members)
{
    public int[] Starts => starts;

    public int[] Members => members;

    public int Count => starts.Length - 1;

    public ReadOnlySpan<int> this[int group] => members.AsSpan(starts[group], starts[group + 1] - starts[group]);

    /// <summary>Groups the indices of <paramref name="keys"/> by their key, in rising order. Negative keys are left out.</summary>
    public static Groups ByKey(ReadOnlySpan<int> keys, int groupCount)
    {
        var starts = new int[groupCount + 1];
        foreach (var key in keys)
        {
            if (key >= 0)
                starts[key + 1]++;
        }

        Accumulate(starts);
        var members = GC.AllocateUninitializedArray<int>(starts[^1]);
        var next = (int[])starts.Clone();
        for (var index = 0; index < keys.Length; index++)
        {
            if (keys[index] >= 0)
                members[next[keys[index]]++] = index;
        }

        return new(starts, members);
    }

    /// <summary>Builds the groups in parallel. <paramref name="list"/> appends one group's members to the list that it is given.</summary>
    public static Groups Build<TWorkspace>(int groupCount, Func<TWorkspace> create, Action<TWorkspace, int, List<int>> list)
    {
        const int BlockSize = 512;
        var (starts, blocks) = (new int[groupCount + 1], new int[groupCount / BlockSize + 1][]);
        Parallelism.For(groupCount, BlockSize, () => (Workspace: create(), Found: new List<int>()), (thread, start, end) =>
        {
            thread.Found.Clear();
            for (var group = start; group < end; group++)
            {
                var before = thread.Found.Count;
                list(thread.Workspace, group, thread.Found);
                starts[group + 1] = thread.Found.Count - before;
            }

            blocks[start / BlockSize] = [.. thread.Found];
        });
        Accumulate(starts);
        var members = GC.AllocateUninitializedArray<int>(starts[^1]);
        Parallelism.For(groupCount, BlockSize, (start, _) => blocks[start / BlockSize].CopyTo(members, starts[start]));
        return new(starts, members);
    }

    /// <summary>For each member below <paramref name="memberCount"/>, the groups that list it, in rising order.</summary>
    public Groups Transpose(int memberCount)
    {
        var next = new int[memberCount + 2];
        foreach (var member in members)
            next[member + 2]++;
        Accumulate(next);
        var groups = GC.AllocateUninitializedArray<int>(members.Length);
        for (var group = 0; group < Count; group++)
        {
            foreach (var member in this[group])
                groups[next[member + 1]++] = group;
        }

        return new(next[..^1], groups);
    }

    /// <summary>Turns the sizes in entries 1, 2, … into the starts of the groups.</summary>
    public static void Accumulate(Span<int> starts)
    {
        var total = 0L;
        foreach (ref var entry in starts)
            entry = (int)(total += entry);
        Capacity.RequireIndices(total, "A sparse matrix");
    }
}
