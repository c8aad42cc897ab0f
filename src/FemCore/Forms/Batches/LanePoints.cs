namespace FemCore;

/// <summary>The points of a batch one by one, for functions that take a single point. Each lane has its own sampler.</summary>
internal sealed class LanePoints(Batch batch)
{
    private readonly MeshPoint?[] inCells = new MeshPoint?[Lanes.Count];
    private readonly FacetWalker?[] onFacets = new FacetWalker?[Lanes.Count];
    private readonly long[] visits = new long[Lanes.Count];

    /// <summary>A point of one lane's cell, which on a facet is that of a side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MeshPoint InCell(BatchPoint side, int lane, int index)
    {
        if (batch.Facet is { } facet)
            return side == facet.Here ? OnFacet(lane, index).Here : OnFacet(lane, index).There;

        if (visits[lane] != batch.Visit)
            MoveToCell(lane);
        var point = inCells[lane]!;
        point.Index = index;
        return point;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FacetPoint OnFacet(int lane, int index)
    {
        var walker = onFacets[lane] ??= new FacetWalker(
            batch.Sides[0].Cells.Mesh,
            2 * batch.PointCount - 1,
            components: 1,
            onBoundary: batch.Sides.Length == 1
        );
        if (visits[lane] != batch.Visit)
            walker.MoveTo(batch.Items[lane]);
        visits[lane] = batch.Visit;
        walker.Select(index);
        return walker.Point;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void MoveToCell(int lane)
    {
        var cells = batch.Sides[0].Cells;
        var point = inCells[lane] ??= new MeshPoint(new CellSampler(cells.Mesh, cells.Points))
        {
            Weights = new double[batch.PointCount],
        };
        point.Sampler.MoveTo(cells.Cells[lane], cells.Points);
        var weights = point.Weights!;
        for (var index = 0; index < weights.Length; index++)
            weights[index] = Lanes.At(ref batch.Weight(index), 0, lane);
        visits[lane] = batch.Visit;
    }
}
