namespace FemCore;

/// <summary>
/// Steps through cells or facets with one in each lane of a vector, on one thread. This is the decomposition of libCEED
/// and of deal.II's FEEvaluation: gather, basis, a function at each point, and back. The spare lanes of a batch that is
/// not full repeat its last item.
/// </summary>
internal sealed class Batch
{
    private readonly Topology topology;
    private readonly double[] shares;
    private readonly AlignedArray<Lanes> weights;

    private Batch(Mesh mesh, PointSet points, double[] shares, int sides, bool isOnFacets)
    {
        topology = mesh.Topology;
        this.shares = shares;
        weights = new AlignedArray<Lanes>(points.Count);
        Normals = new AlignedArray<LaneVector>(isOnFacets ? points.Count : 0);
        var here = new BatchPoint(this, new BatchCells(mesh, points));
        Sides = sides == 1 ? [here] : [here, new BatchPoint(this, new BatchCells(mesh, points.Reversed))];
        Facet = isOnFacets ? new BatchFacet(this) : null;
    }

    /// <summary>The point in the cells, or on each side of the facets.</summary>
    public BatchPoint[] Sides { get; }

    /// <summary>The point on the facets, or null in cells.</summary>
    public BatchFacet? Facet { get; }

    /// <summary>The cell or facet in each lane.</summary>
    public int[] Items { get; } = new int[Lanes.Count];

    /// <summary>The number of lanes that are in use.</summary>
    public int Count { get; private set; }

    /// <summary>The present point.</summary>
    public int Index { get; set; }

    public int PointCount => shares.Length;

    /// <summary>Counts the moves, so that what was found in one batch is not taken for another's.</summary>
    public long Visit { get; private set; }

    public AlignedArray<LaneVector> Normals { get; }

    /// <summary>That of each facet.</summary>
    public Lanes Length { get; private set; }

    public static Batch InCells(Mesh mesh, int degree) =>
        new(mesh, Quadrature.OnTriangle(degree).PointSet, Quadrature.OnTriangle(degree).WeightArray, 1, false);

    /// <summary>At points that are no quadrature, and so have the weight 0.</summary>
    public static Batch InCells(Mesh mesh, PointSet points) => new(mesh, points, new double[points.Count], 1, false);

    public static Batch OnFacets(Mesh mesh, int degree, bool onBoundary) =>
        new(mesh, Quadrature.OnSide(0, degree).PointSet, Quadrature.OnSide(0, degree).WeightArray, onBoundary ? 1 : 2, true);

    /// <summary>The area or length for which a point stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Lanes Weight(int point) => ref weights[point];

    /// <summary>Moves to the first of some cells or facets, as many as fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(ReadOnlySpan<int> items)
    {
        Visit++;
        Count = Math.Min(items.Length, Lanes.Count);
        var here = Sides[0].Cells;
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var item = Items[lane] = items[Math.Min(lane, Count - 1)];
            var halfEdge = Facet is null ? 3 * item : topology.HalfEdgeOfFacet[item];
            here.Place(lane, halfEdge);
            if (Sides.Length == 2 && topology.Twins[halfEdge] is var twin)
                Sides[1].Cells.Place(lane, twin, topology.Seams.Count == 0 ? null : TurnAt(twin));
        }

        foreach (var side in Sides)
            side.Cells.Map();
        if (Facet is not null)
            MeasureFacets(here);
        for (var point = 0; Facet is null && point < shares.Length; point++)
            weights[point] = 0.5 * shares[point] * here.Frame(point).Determinant;
    }

    private Tensor2D? TurnAt(int halfEdge) =>
        topology.Seams.TryGetValue(halfEdge, out var seam) && seam.Rotates ? seam.Rotation : null;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void MeasureFacets(BatchCells here)
    {
        Lanes length = 0, speed = 0;
        LaneVector normal = default;
        for (var point = 0; point < shares.Length; point++)
        {
            if (point == 0 || here.IsCurved)
            {
                var tangent = here.Frame(point).AlongXi;
                speed = Lanes.Sqrt(tangent.Dot(tangent));
                normal = -1 / speed * tangent.Perpendicular();
            }

            Normals[point] = normal;
            length += weights[point] = shares[point] * speed;
        }

        Length = length;
    }
}
