namespace FemCore;

/// <summary>Ways to get at the <see cref="MeshPoint"/>s of a mesh.</summary>
public static class Sampling
{
    /// <summary>The point at a position.</summary>
    /// <exception cref="ArgumentException">
    /// The position is outside the mesh. <see cref="Mesh.Locate"/> tells without throwing.
    /// </exception>
    public static MeshPoint PointAt(this Mesh mesh, Vector2D position) => mesh.PointAt(mesh.LocateOrThrow(position));

    /// <summary>The point at a place in a cell. It may be kept, and shared between threads.</summary>
    public static MeshPoint PointAt(this Mesh mesh, Location location)
    {
        Require.Index(location.Cell, mesh.Cells.Count, "cell");
        var sampler = new CellSampler(mesh, new PointSet([location.Reference])) { IsFixed = true };
        sampler.MoveTo(location.Cell, sampler.Points);
        return new MeshPoint(sampler);
    }

    /// <summary>
    /// Visits the same reference points in every cell. Cells run in parallel, and one thread takes a cell's points in
    /// order.
    /// </summary>
    public static void ForEachPoint(this Mesh mesh, IEnumerable<Vector2D> referencePoints, Action<MeshPoint> visit) =>
        Visit(mesh, cells: null, referencePoints, visit);

    /// <summary>The same in some cells, or in all if they are null, and perhaps at the first few points alone.</summary>
    internal static void Visit(
        Mesh mesh,
        int[]? cells,
        IEnumerable<Vector2D> referencePoints,
        Action<MeshPoint> visit,
        int? visitsPerCell = null
    )
    {
        var points = PointSet.Of(referencePoints);
        var count = visitsPerCell ?? points.Count;
        Parallelism.For(
            cells?.Length ?? mesh.Cells.Count,
            Parallelism.CellBlock,
            () => new MeshPoint(new CellSampler(mesh, points)),
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (point, start, end) =>
            {
                for (var place = start; place < end; place++)
                {
                    point.Sampler.MoveTo(cells is null ? place : cells[place], points);
                    for (var index = 0; index < count; index++)
                    {
                        point.Index = index;
                        visit(point);
                    }
                }
            }
        );
    }

    /// <summary>A quantity at the centroid of each cell.</summary>
    internal static T[] AtCentroids<T>(this Mesh mesh, Func<MeshPoint, T> quantity)
    {
        var samples = new T[mesh.Cells.Count];
        mesh.ForEachPoint([ReferenceTriangle.Centroid], point => samples[point.Cell] = quantity(point));
        return samples;
    }

    internal static Location LocateOrThrow(this Mesh mesh, Vector2D position) =>
        mesh.Locate(position)
        ?? throw new ArgumentException($"The point {position} is outside the mesh.", nameof(position));
}
