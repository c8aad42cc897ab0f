namespace FemCore;

/// <summary>
/// The graph of A + Aᵀ, in which a run of unknowns with the same neighbours, such as those on one edge, is one node.
/// </summary>
internal sealed class CompressedGraph
{
    public CompressedGraph(SparsityPattern pattern)
    {
        var rows = pattern.IsSymmetric || pattern.IsMirrored ? pattern.Rows : WithMirrorImage(pattern.Rows);
        var nodeOf = MarkFirsts(rows);
        var count = 0;
        foreach (ref var node in nodeOf.AsSpan())
            node = node == 0 ? -1 : count++;
        FirstUnknowns = new int[count + 1];
        Weights = new int[count];
        FirstUnknowns[count] = pattern.Size;
        for (var unknown = pattern.Size - 1; unknown >= 0; unknown--)
        {
            if (nodeOf[unknown] is var node and >= 0)
                (FirstUnknowns[node], Weights[node]) = (unknown, FirstUnknowns[node + 1] - unknown);
        }

        Neighbours = Connect(rows, nodeOf);
        Positions = pattern.OrderingPositionOf is null ? GraphLayout.Of(Neighbours) : new Vector2D[count];
        for (var node = 0; pattern.OrderingPositionOf is { } positionOf && node < count; node++)
            Positions[node] = positionOf(FirstUnknowns[node]);
    }

    public int Count => Weights.Length;

    /// <summary>The first unknown of each node, and at last their number.</summary>
    public int[] FirstUnknowns { get; }

    /// <summary>The number of unknowns of each node.</summary>
    public int[] Weights { get; }

    public Groups Neighbours { get; }

    public Vector2D[] Positions { get; }

    private static Groups WithMirrorImage(Groups rows)
    {
        var columns = rows.Transpose(rows.Count);
        return Groups.Build(
            rows.Count,
            () => new int[rows.Count],
            (marks, row, found) =>
            {
                foreach (var other in (ReadOnlySpan<int>)[.. rows[row], .. columns[row]])
                {
                    if (marks[other] != row + 1)
                        found.Add(other);
                    marks[other] = row + 1;
                }

                found.Sort();
            }
        );
    }

    /// <summary>The columns of a row beyond the diagonal, which between them list every edge once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<int> Later(Groups rows, int row)
    {
        var columns = rows[row].Length;
        var first = 0;
        while (first < columns && rows.Members[rows.Starts[row] + first] <= row)
            first++;
        return rows[row][first..];
    }

    /// <summary>Is 0 for each unknown that has the same neighbours as the one before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] MarkFirsts(Groups rows)
    {
        var differs = new int[rows.Count + 1];
        var previous = ReadOnlySpan<int>.Empty;
        for (var row = 0; row < rows.Count; row++)
        {
            var columns = Later(rows, row);
            differs[row] |= previous is [var first, .. var rest] && first == row && rest.SequenceEqual(columns) ? 0 : 1;
            previous = columns;

            // An earlier row must have both of two alike unknowns, or neither.
            var last = row;
            foreach (var column in columns)
            {
                var gap = column != last + 1 ? 1 : 0;
                differs[column] |= gap;
                differs[last + 1] |= gap;
                last = column;
            }

            differs[last + 1] = 1;
        }

        return differs[..^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Groups Connect(Groups rows, int[] nodeOf)
    {
        var starts = new int[Count + 1];
        var later = new int[Count + 1];
        for (var node = 0; node < Count; node++)
        {
            var others = LaterNodes(rows, node, nodeOf, later);
            starts[node + 1] += others.Length;
            foreach (var other in others)
                starts[other + 1]++;
        }

        Groups.Accumulate(starts);
        var members = HugePages.Allocate<int>(starts[Count]);
        var ends = starts[..Count];
        for (var node = 0; node < Count; node++)
        {
            var others = LaterNodes(rows, node, nodeOf, later);
            others.CopyTo(members.AsSpan(ends[node]));
            foreach (var other in others)
                members[ends[other]++] = node;
        }

        return new Groups(starts, members);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> LaterNodes(Groups rows, int node, int[] nodeOf, int[] found)
    {
        var count = 0;
        foreach (var column in Later(rows, FirstUnknowns[node]))
        {
            found[count] = nodeOf[column];
            count += nodeOf[column] >= 0 ? 1 : 0;
        }

        return found.AsSpan(0, count);
    }
}
