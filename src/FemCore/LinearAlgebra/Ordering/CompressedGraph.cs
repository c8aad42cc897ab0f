using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// The graph of A + Aᵀ, in which a run of unknowns with the same neighbours, such as those on one edge, is one node.
/// </summary>
internal sealed class CompressedGraph
{
    public CompressedGraph(SparsityPattern pattern)
    {
        var (rows, columns) = (pattern.Rows, pattern.IsMirrored ? pattern.Rows : pattern.Rows.Transpose(pattern.Size));
        var startsNode = new bool[pattern.Size];
        Parallelism.For(pattern.Size, 2048, (start, end) =>
        {
            var (previous, current) = (new List<int>(), new List<int>());
            for (var unknown = Math.Max(0, start - 1); unknown < end; unknown++)
            {
                Merge(rows[unknown], columns[unknown], current);
                if (unknown >= start)
                    startsNode[unknown] = current.Count == 0 || !CollectionsMarshal.AsSpan(current).SequenceEqual(CollectionsMarshal.AsSpan(previous));
                (previous, current) = (current, previous);
            }
        });

        var (nodeOf, firsts) = (new int[pattern.Size], new List<int>(pattern.Size + 1));
        for (var unknown = 0; unknown < nodeOf.Length; unknown++)
        {
            nodeOf[unknown] = startsNode[unknown] ? firsts.Count : -1;
            if (startsNode[unknown])
                firsts.Add(unknown);
        }

        FirstUnknowns = [.. firsts, pattern.Size];
        Weights = new int[firsts.Count];
        Neighbours = Groups.Build(firsts.Count, () => new List<int>(), (merged, node, found) =>
        {
            Weights[node] = FirstUnknowns[node + 1] - FirstUnknowns[node];
            Merge(rows[FirstUnknowns[node]], columns[FirstUnknowns[node]], merged);
            foreach (var unknown in CollectionsMarshal.AsSpan(merged))
            {
                if (nodeOf[unknown] >= 0 && nodeOf[unknown] != node)
                    found.Add(nodeOf[unknown]);
            }
        });
        Positions = pattern.Positions is { } known ? Array.ConvertAll(FirstUnknowns[..^1], unknown => known[unknown]) : GraphLayout.Of(Neighbours);
    }

    public int Count => Weights.Length;

    /// <summary>The first unknown of each node, and at last their number.</summary>
    public int[] FirstUnknowns { get; }

    /// <summary>The number of unknowns of each node.</summary>
    public int[] Weights { get; }

    public Groups Neighbours { get; }

    public Vector2D[] Positions { get; }

    private static void Merge(ReadOnlySpan<int> first, ReadOnlySpan<int> second, List<int> union)
    {
        second = first == second ? [] : second;
        CollectionsMarshal.SetCount(union, first.Length + second.Length);
        var merged = CollectionsMarshal.AsSpan(union);
        var (i, j, count) = (0, 0, 0);
        while (i < first.Length && j < second.Length)
        {
            var (a, b) = (first[i], second[j]);
            (merged[count++], i, j) = (Math.Min(a, b), i + (a <= b ? 1 : 0), j + (b <= a ? 1 : 0));
        }

        var rest = i < first.Length ? first[i..] : second[j..];
        rest.CopyTo(merged[count..]);
        CollectionsMarshal.SetCount(union, count + rest.Length);
    }
}
