namespace FemCore;

/// <summary>
/// The same quadrature point on several facets, with a facet in each lane. The library moves it on after each callback,
/// so do not keep it.
/// </summary>
public sealed class BatchFacet
{
    private readonly Batch batch;
    private FacetWalker? single;

    internal BatchFacet(Batch batch)
    {
        this.batch = batch;
        Here = batch.Sides[0];
        There = batch.Sides[^1];
    }

    /// <summary>The side out of which the normal points.</summary>
    public BatchPoint Here { get; }

    /// <summary>The other side. On the boundary it repeats <see cref="Here"/>.</summary>
    public BatchPoint There { get; }

    /// <summary>The unit normals, out of <see cref="Here"/>.</summary>
    public LaneVector Normal
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => batch.Normals[batch.Index];
    }

    /// <summary>The lengths of the whole facets.</summary>
    public Lanes Length => batch.Length;

    /// <summary>Any function of a point on a facet. It is called once for each lane and point.</summary>
    public Lanes Evaluate(Func<FacetPoint, double> function) => Evaluate<double, Lanes>(function);

    /// <summary>The same for any structure of doubles, as one of as many lanes.</summary>
    internal ref readonly TLanes Evaluate<T, TLanes>(Func<FacetPoint, T> function)
        where T : unmanaged
        where TLanes : struct
    {
        var column = Here.ColumnOf(function);
        if (column.IsStale)
            FillLaneByLane(column, function);
        return ref column.Present<TLanes>();
    }

    /// <inheritdoc cref="BatchPoint.Read{T}(BatchFill{BatchPoint, T})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref readonly T Read<T>(BatchFill<BatchFacet, T> fill)
        where T : struct => ref Here.Read(this, fill);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void FillLaneByLane<T>(BatchColumns.Column column, Func<FacetPoint, T> function)
        where T : unmanaged
    {
        var values = column.Renew(Unsafe.SizeOf<T>() / sizeof(double));
        var walker = single ??= new FacetWalker(
            Here.Cells.Mesh,
            2 * batch.PointCount - 1,
            components: 1,
            onBoundary: Here == There
        );
        for (var lane = 0; lane < batch.Count; lane++)
        {
            walker.MoveTo(batch.Items[lane]);
            for (var index = 0; index < batch.PointCount; index++)
            {
                walker.Select(index);
                BatchPoint.Put(values, index, lane, function(walker.Point));
            }
        }

        Here.Pad(values);
    }
}
