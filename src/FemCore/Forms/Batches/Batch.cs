namespace FemCore;

/// <summary>
/// Steps through cells or facets with one in each lane of a vector, on one thread. This is the decomposition of libCEED
/// and of deal.II's FEEvaluation: gather, basis, a function at each point, and back.
/// </summary>
internal sealed class Batch
{
    private readonly double[] shares;
    private readonly AlignedArray<Lanes> weights;

    /// <summary>At the points of the quadrature of a degree.</summary>
    public Batch(Mesh mesh, BatchLayout layout, int degree)
        : this(mesh, layout, layout.IsOnFacets ? Quadrature.OnSide(0, degree) : Quadrature.OnTriangle(degree)) { }

    /// <summary>At any points, each with its share of the whole.</summary>
    public Batch(Mesh mesh, BatchLayout layout, PointSet points, double[] shares)
    {
        this.shares = shares;
        Layout = layout;
        weights = new AlignedArray<Lanes>(points.Count);
        Normals = new AlignedArray<LaneVector>(layout.IsOnFacets ? points.Count : 0);
        var here = new BatchPoint(this, new BatchCells(mesh, layout, points));
        Sides =
            layout.Sides == 1 ? [here] : [here, new BatchPoint(this, new BatchCells(mesh, layout, points.Reversed))];
        Facet = layout.IsOnFacets ? new BatchFacet(this) : null;
    }

    private Batch(Mesh mesh, BatchLayout layout, Quadrature rule)
        : this(mesh, layout, rule.PointSet, rule.WeightArray) { }

    public BatchLayout Layout { get; }

    /// <summary>The point in the cells, or on each side of the facets.</summary>
    public BatchPoint[] Sides { get; }

    /// <summary>The point on the facets, or null in cells.</summary>
    public BatchFacet? Facet { get; }

    public LanePoints Singles => field ??= new LanePoints(this);

    /// <summary>The place of the first lane's cell or facet among the layout's items.</summary>
    public int First { get; private set; }

    /// <summary>The number of lanes that are in use.</summary>
    public int Count { get; private set; }

    /// <summary>The cell or facet in each of those.</summary>
    public ReadOnlySpan<int> Items => Layout.Items.AsSpan(First, Count);

    /// <summary>The present point.</summary>
    public int Index { get; set; }

    public int PointCount => shares.Length;

    /// <summary>Counts the moves, so that what was found in one batch is not taken for another's.</summary>
    public long Visit { get; private set; }

    public AlignedArray<LaneVector> Normals { get; }

    /// <summary>That of each facet.</summary>
    public Lanes Length { get; private set; }

    /// <summary>The area or length for which a point stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Lanes Weight(int point) => ref weights[point];

    /// <summary>Moves to one of the layout's batches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(int batch)
    {
        Visit++;
        First = Layout.FirstItems[batch];
        Count = Layout.FirstItems[batch + 1] - First;
        var sides = Sides;
        for (var side = 0; side < sides.Length; side++)
            sides[side].Cells.MoveTo(batch * sides.Length + side);
        if (Facet is null)
            MeasureCells(sides[0].Cells);
        else
            MeasureFacets(sides[0].Cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureCells(BatchCells cells)
    {
        var own = shares;
        ref var weight = ref weights[0];
        for (var point = 0; point < own.Length; point++)
            Unsafe.Add(ref weight, point) = 0.5 * own[point] * cells.Frame(point).Determinant;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void MeasureFacets(BatchCells here)
    {
        Lanes length = 0,
            speed = 0,
            normalX = 0,
            normalY = 0;
        for (var point = 0; point < shares.Length; point++)
        {
            if (point == 0 || here.IsCurved)
            {
                var tangent = here.Frame(point).AlongXi;
                speed = Lanes.Sqrt(tangent.Dot(tangent));
                normalX = tangent.Y / speed;
                normalY = -tangent.X / speed;
            }

            Normals[point] = new LaneVector(normalX, normalY);
            length += weights[point] = shares[point] * speed;
        }

        Length = length;
    }
}
