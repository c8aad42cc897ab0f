namespace Geodynamics;

/// <summary>
/// Thins the tracers of a cell by merging pairs into their means by mass, which keeps the mass of each composition. The
/// pairs are those that lose the least variance (Ward, 1963), so they are light, close and above all alike. It writes to the
/// arrays that it is given, and threads may work on different cells.
/// </summary>
internal sealed class Merging(
    Mesh mesh,
    Vector2D[] positions,
    double[] masses,
    double[][] values,
    Composition[] carried
)
{
    // A difference of a composition's whole range costs as much as a distance of so many cells, so that two kinds of rock
    // merge only where nothing else can.
    private const double CellsPerRange = 30;

    // A tracer looks for its partner among so many that follow it from left to right.
    private const int Window = 48;

    private readonly (double[] Values, double Weight)[] compared =
    [
        .. values.Where((_, index) => !carried[index].IsHidden).Select(list => (list, WeightOf(list))),
    ];

    /// <summary>Merges some tracers of a cell until so many have gone or one is left, and returns those that have gone.</summary>
    public List<int> Remove(int count, List<int> tracers, int cell)
    {
        var gone = new List<int>();
        while (gone.Count < count && tracers.Count > 1)
        {
            tracers = [.. tracers.OrderBy(tracer => positions[tracer].X)];
            var pairs = Enumerable
                .Range(0, tracers.Count - 1)
                .Select(first => BestPair(tracers, first, mesh.CellAreas[cell]));
            var taken = new HashSet<int>();
            var goneBefore = gone.Count;

            // The dearer pairs wait for the next round, which may have better ones.
            foreach (var (kept, other, _) in pairs.OrderBy(pair => pair.Cost).Take((tracers.Count + 3) / 4))
            {
                if (gone.Count == count || taken.Contains(kept) || taken.Contains(other))
                    continue;
                taken.UnionWith([kept, other]);
                Merge(kept, other, cell);
                gone.Add(other);
            }

            tracers = [.. tracers.Except(gone.Skip(goneBefore))];
        }

        return gone;
    }

    private static double WeightOf(double[] list) =>
        Vectors.Extent(list) is var (lowest, highest)
        && highest - lowest > FieldMeasures.RoundOffRange * Math.Abs(highest)
            ? CellsPerRange / (highest - lowest)
            : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Kept, int Other, double Cost) BestPair(List<int> tracers, int first, double area)
    {
        var own = tracers[first];
        var best = (Kept: own, Other: tracers[first + 1], Cost: double.PositiveInfinity);
        for (var second = first + 1; second < Math.Min(tracers.Count, first + 1 + Window); second++)
        {
            var other = tracers[second];
            var distance = (positions[own] - positions[other]).LengthSquared / area;
            foreach (var (list, weight) in compared)
                distance += weight * (list[own] - list[other]) * weight * (list[own] - list[other]);
            if (distance / (1 / masses[own] + 1 / masses[other]) is var cost && cost < best.Cost)
                best = (own, other, cost);
        }

        return best;
    }

    private void Merge(int kept, int other, int cell)
    {
        var mass = masses[kept] + masses[other];
        var share = mass > 0 ? masses[other] / mass : 0;
        masses[kept] = mass;
        foreach (var list in values)
            list[kept] += share * (list[other] - list[kept]);

        // The mean of two places may lie just outside a curved cell.
        var middle = mesh.Walk(cell, positions[kept] + share * (positions[other] - positions[kept]));
        if (middle.Location.Cell == cell)
            positions[kept] = middle.Position;
    }
}
