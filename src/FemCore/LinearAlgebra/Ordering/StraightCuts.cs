using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Finds the best straight cut of a subdomain among four directions. A node separates at every height between that of
/// its lowest neighbour and its own. With those heights known in advance, a histogram weighs all cuts without reading
/// an edge.
/// </summary>
internal sealed class StraightCuts
{
    private const int Directions = 4;
    private const int MostBins = 1024;
    private const int Samples = 31;

    private readonly CompressedGraph graph;
    private readonly Vector128<float>[] heights;
    private readonly Vector128<float>[] lowestNeighbours;

    public StraightCuts(CompressedGraph graph, Part[] parts)
    {
        this.graph = graph;
        heights = new Vector128<float>[graph.Count];
        lowestNeighbours = new Vector128<float>[graph.Count];
        var extent = double.Epsilon;
        foreach (var position in graph.Positions)
            extent = Math.Max(extent, (position - graph.Positions[0]).Length);
        for (var node = 0; node < heights.Length; node++)
        {
            var (x, y) = (graph.Positions[node] - graph.Positions[0]) / extent;
            heights[node] = Vector128.Create((float)x, (float)y, (float)(x + y), (float)(x - y));
        }

        Parallelism.ForEach(graph.Count, 4096, node =>
        {
            var lowest = heights[node];
            foreach (var neighbour in graph.Neighbours[node])
                lowest = parts[neighbour] == Part.Placed ? lowest : Vector128.MinNative(lowest, heights[neighbour]);
            lowestNeighbours[node] = lowest;
        });
    }

    /// <summary>The measure that the cut minimises: a small separator between large parts.</summary>
    public static double Cost(int left, int right, int separator) => (separator + 0.01) / ((double)left * right);

    /// <summary>Puts each node on the left, on the right or in the separator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cut(ReadOnlySpan<int> nodes, Part[] parts)
    {
        var bins = Math.Min(MostBins, 8 + 4 * (int)Math.Sqrt(nodes.Length));
        var scale = new Scale(Window(nodes), bins);
        Span<int> byHeight = stackalloc int[Directions * bins];
        Span<int> byLowest = stackalloc int[Directions * bins];
        byHeight.Clear();
        byLowest.Clear();
        var total = 0;
        foreach (var node in nodes)
        {
            var height = scale.Bins(heights[node]);
            var lowest = scale.Bins(lowestNeighbours[node]);
            var weight = graph.Weights[node];
            byHeight[height[0]] += weight;
            byLowest[lowest[0]] += weight;
            byHeight[height[1]] += weight;
            byLowest[lowest[1]] += weight;
            byHeight[height[2]] += weight;
            byLowest[lowest[2]] += weight;
            byHeight[height[3]] += weight;
            byLowest[lowest[3]] += weight;
            total += weight;
        }

        var best = (Cost: double.PositiveInfinity, Bin: -1);
        for (var direction = 0; direction < Directions; direction++)
        {
            var left = 0;
            var reaching = 0;
            for (var bin = direction * bins; bin < (direction + 1) * bins; bin++)
            {
                left += byHeight[bin];
                reaching += byLowest[bin];
                if (byHeight[bin] > 0 && Cost(left, total - reaching, reaching - left) is var cost && cost < best.Cost)
                    best = (cost, bin);
            }
        }

        // Where no straight cut leaves anything on both sides, any halving will do.
        var chosen = Math.Max(0, best.Bin) / bins;
        for (var index = 0; index < nodes.Length; index++)
            parts[nodes[index]] =
                (best.Bin < 0 ? 2 * index < nodes.Length : scale.Bins(heights[nodes[index]])[chosen] <= best.Bin)
                    ? Part.Left
                    : Part.Right;
        foreach (var node in nodes)
        {
            if (
                parts[node] == Part.Right
                && (best.Bin < 0 || scale.Bins(lowestNeighbours[node])[chosen] <= best.Bin)
                && TouchesLeft(node, parts)
            )
                parts[node] = Part.Separator;
        }
    }

    private bool TouchesLeft(int node, Part[] parts)
    {
        foreach (var neighbour in graph.Neighbours[node])
        {
            if (parts[neighbour] == Part.Left)
                return true;
        }

        return false;
    }

    /// <summary>
    /// The heights between which to cut. In a large subdomain they are quantiles, so that grading does not crowd one
    /// bin.
    /// </summary>
    private (Vector128<float> Low, Vector128<float> High) Window(ReadOnlySpan<int> nodes)
    {
        var low = heights[nodes[0]];
        var high = heights[nodes[0]];
        if (nodes.Length < 20 * Samples)
        {
            foreach (var node in nodes)
            {
                low = Vector128.MinNative(low, heights[node]);
                high = Vector128.MaxNative(high, heights[node]);
            }
            return (low, high);
        }

        Span<float> sample = stackalloc float[Samples];
        for (var direction = 0; direction < Directions; direction++)
        {
            for (var index = 0; index < Samples; index++)
                sample[index] = heights[nodes[(int)(index * 0.6180339887 % 1 * nodes.Length)]][direction];
            sample.Sort();
            low = low.WithElement(direction, sample[Samples / 6]);
            high = high.WithElement(direction, sample[^(Samples / 6 + 1)]);
        }

        return (low, high);
    }

    /// <summary>Maps the four heights to bins; each direction has a range of its own.</summary>
    private readonly struct Scale((Vector128<float> Low, Vector128<float> High) window, int bins)
    {
        private readonly Vector128<float> low = window.Low;
        private readonly Vector128<float> density =
            Vector128.Create(bins - 2f) / (window.High - window.Low + Vector128.Create(1e-20f));
        private readonly Vector128<float> last = Vector128.Create(bins - 1f);
        private readonly Vector128<int> offsets = Vector128<int>.Indices * bins;

        // The odd shift keeps the lines of a regular mesh off the borders between bins, where rounding would fray them.
        public Vector128<int> Bins(Vector128<float> height) =>
            Vector128.ConvertToInt32Native(
                Vector128.ClampNative(
                    (height - low) * density + Vector128.Create(0.6180339f),
                    Vector128<float>.Zero,
                    last
                )
            ) + offsets;
    }
}
