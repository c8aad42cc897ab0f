namespace FemCore;

/// <summary>
/// The same quadrature point on several facets, with a facet in each lane. The library moves it on after each callback,
/// so do not keep it.
/// </summary>
public sealed class BatchFacet
{
    private readonly Batch batch;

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

    /// <summary>Any function of a point on a facet, which is called for each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Evaluate(Func<FacetPoint, double> function)
    {
        Span<Lanes> values = [default];
        for (var lane = 0; lane < batch.Count; lane++)
            BatchPoint.Put(values, point: 0, lane, function(batch.Singles.OnFacet(lane, batch.Index)));
        Here.Pad(values);
        return values[0];
    }

    /// <inheritdoc cref="BatchPoint.Tabulated"/>
    internal ref readonly TLanes Tabulated<T, TLanes>(Func<FacetPoint, T> function)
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
        for (var lane = 0; lane < batch.Count; lane++)
        {
            for (var index = 0; index < batch.PointCount; index++)
                BatchPoint.Put(values, index, lane, function(batch.Singles.OnFacet(lane, index)));
        }

        Here.Pad(values);
    }
}
