namespace Plotting;

/// <summary>Lines to draw over a field, in the mesh's coordinates.</summary>
internal static class Strokes
{
    private const int PiecesOfCurvedEdge = 8;

    // As shares of the lattice's spacing, of the longest arrow, and of an arrow's own length.
    private const double LongestArrow = 0.9,
        ShortestArrow = 0.05,
        HeadLength = 0.3,
        HeadHalfWidth = 0.13;

    public static IEnumerable<Vector2D[]> Edges(Mesh mesh, bool boundaryOnly)
    {
        var pieces = mesh.GeometryOrder == 1 ? 1 : PiecesOfCurvedEdge;
        return mesh
            .Facets.Where(facet => facet.IsBoundary || !boundaryOnly)
            .Select(facet =>
                Enumerable.Range(0, pieces + 1).Select(k => mesh.Position(facet.Here.At((double)k / pieces))).ToArray()
            );
    }

    /// <summary>The shaft and the head of each arrow, which is centred on a point of a lattice.</summary>
    public static IEnumerable<Vector2D[]> Arrows(VectorField velocity, Vector2D lower, Vector2D upper, double spacing)
    {
        var samples = (
            from x in Lattice(lower.X, upper.X)
            from y in Lattice(lower.Y, upper.Y)
            let place = velocity.Mesh.Locate((x, y))
            where place is not null
            select (Centre: new Vector2D(x, y), Velocity: velocity.Value(velocity.Mesh.PointAt(place.Value)))
        ).ToList();
        var fastest = samples.Select(sample => sample.Velocity.Length).DefaultIfEmpty().Max();
        foreach (var sample in samples.Where(sample => sample.Velocity.Length > ShortestArrow * fastest))
        {
            var arrow = LongestArrow * spacing * (sample.Velocity / fastest);
            var tip = sample.Centre + arrow / 2;
            var neck = tip - HeadLength * arrow;
            var barb = HeadHalfWidth * arrow.Perpendicular();
            yield return [tip - arrow, tip];
            yield return [neck + barb, tip, neck - barb];
        }

        IEnumerable<double> Lattice(double start, double end)
        {
            var count = Math.Max(1, (int)((end - start) / spacing));
            return Enumerable.Range(0, count).Select(index => start + (index + 0.5) * (end - start) / count);
        }
    }
}
