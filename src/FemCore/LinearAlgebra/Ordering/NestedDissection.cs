using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// Orders a graph by cutting it in two, again and again, and eliminating each separator after its halves.
/// The halves share no edge, so threads can work on them in the same arrays.
/// </summary>
internal sealed class NestedDissection
{
    // Two blocks of unknowns. Smaller fronts would save less than they cost to open.
    private const int LargestLeaf = 16;

    // Refining a cut pays only on a long separator, and is tried on the first levels to see whether the mesh needs it.
    private const int SmallestToRefine = 80;
    private const int LevelsOfTrial = 4;

    // Lopsided cuts must not overflow the stack.
    private const int DeepestLevel = 200;

    // Fewer nodes are ordered before another thread has woken.
    private const int SmallestToShare = 1000;

    // A hub has far more neighbours than the mean, and more than any element would give it.
    private const long HubFactor = 10;
    private const int HubMargin = 100;

    private readonly CompressedGraph graph;
    private readonly StraightCuts cuts;
    private readonly Part[] parts;
    private readonly int[] levels;
    private readonly int[] losses;
    private readonly int[] order;
    private readonly int[] spare;
    private readonly CancellationToken cancellationToken = Parallelism.CancellationToken;

    private NestedDissection(CompressedGraph graph, int[] hubs)
    {
        this.graph = graph;
        parts = new Part[graph.Count];
        levels = new int[graph.Count];
        losses = new int[graph.Count];
        spare = new int[graph.Count];
        foreach (var hub in hubs)
            parts[hub] = Part.Placed;
        order = [.. Enumerable.Range(0, graph.Count).Where(node => parts[node] != Part.Placed)];
        cuts = new StraightCuts(graph, parts);
    }

    public static Supernode Of(CompressedGraph graph)
    {
        // A node with very many neighbours, such as the constant of a whole wall, would lie in every separator.
        var mostNeighbours = HubMargin + HubFactor * graph.Neighbours.Members.Length / Math.Max(1, graph.Count);
        int[] hubs =
        [
            .. Enumerable.Range(0, graph.Count).Where(node => graph.Neighbours[node].Length > mostNeighbours),
        ];
        var dissection = new NestedDissection(graph, hubs);
        var worker = new Worker(dissection);
        var count = dissection.order.Length;
        var rest = dissection.Dissect(0, count, level: 1, Parallelism.Threads, isRagged: false, worker);
        return dissection.Join(hubs, [rest], level: 0, worker);
    }

    /// <summary>
    /// A subdomain is ragged if refinement has gained on a cut above it. Where the first straight cuts fit the mesh,
    /// the later ones will.
    /// </summary>
    private Supernode Dissect(int start, int end, int level, int threads, bool isRagged, Worker worker)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var nodes = order.AsSpan(start..end);
        var (left, right) =
            Weigh(nodes) > LargestLeaf && level < DeepestLevel
                ? Split(nodes, spare.AsSpan(start..end), level, ref isRagged, worker)
                : (0, 0);
        var own = nodes[(left + right)..].ToArray();
        foreach (var node in own)
        {
            parts[node] = Part.Placed;
            levels[node] = level;
        }
        if (left == 0)
            return Join(own, [], level, worker);
        var middle = start + left;
        var last = start + left + right;
        if (threads > 1 && nodes.Length > SmallestToShare)
            return Join(own, DissectBoth([start, middle, last], level + 1, threads, isRagged), level, worker);
        var leftHalf = Dissect(start, middle, level + 1, threads: 1, isRagged, worker);
        var rightHalf = Dissect(middle, last, level + 1, threads: 1, isRagged, worker);
        return Join(own, [leftHalf, rightHalf], level, worker);
    }

    private List<Supernode> DissectBoth(int[] bounds, int level, int threads, bool isRagged)
    {
        var halves = new Supernode[2];
        TaskQueue.Run(2, 2, (half, _) =>
            halves[half] = Dissect(
                bounds[half],
                bounds[half + 1],
                level,
                (threads + half) / 2,
                isRagged,
                new Worker(this)
            )
        );
        return [.. halves];
    }

    /// <summary>
    /// Sorts the nodes into left, right and separator, and returns the first two counts: zeros if there is no useful
    /// cut.
    /// </summary>
    private (int Left, int Right) Split(Span<int> nodes, Span<int> copy, int level, ref bool isRagged, Worker worker)
    {
        cuts.Cut(nodes, parts);
        if (nodes.Length > SmallestToRefine && (isRagged || level <= LevelsOfTrial))
            isRagged |= worker.Refinement.Refine(nodes);
        Span<int> counts = [0, 0, 0];
        foreach (var node in nodes)
            counts[(int)parts[node]]++;
        if (counts[0] == 0 || counts[1] == 0)
            return (0, 0);
        Span<int> next = [0, counts[0], counts[0] + counts[1]];
        nodes.CopyTo(copy);
        foreach (var node in copy)
            nodes[next[(int)parts[node]]++] = node;
        return (counts[0], counts[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Supernode Join(int[] nodes, List<Supernode> children, int level, Worker worker)
    {
        var border = worker.Border;
        var seen = worker.Seen;
        border.Clear();
        foreach (var node in nodes)
            Collect(graph.Neighbours[node]);
        foreach (var child in children)
            Collect(child.Border);
        foreach (var node in border)
            seen[node] = false;
        var supernode = new Supernode(
            nodes,
            [.. border],
            children,
            Weigh(nodes),
            Weigh(CollectionsMarshal.AsSpan(border))
        );
        supernode.AbsorbSmallChildren();
        return supernode;

        void Collect(ReadOnlySpan<int> candidates)
        {
            foreach (var node in candidates)
            {
                if (levels[node] >= level || seen[node])
                    continue;
                seen[node] = true;
                border.Add(node);
            }
        }
    }

    private int Weigh(ReadOnlySpan<int> nodes)
    {
        var weight = 0;
        foreach (var node in nodes)
            weight += graph.Weights[node];
        return weight;
    }

    private sealed class Worker(NestedDissection shared)
    {
        public SeparatorRefinement Refinement { get; } = new(shared.graph, shared.parts, shared.losses);

        public List<int> Border { get; } = [];

        public bool[] Seen { get; } = new bool[shared.graph.Count];
    }
}
