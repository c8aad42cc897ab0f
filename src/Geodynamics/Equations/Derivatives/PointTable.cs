namespace Geodynamics;

/// <summary>
/// The layout of arrays that hold one number for each of some reference points in every cell of the whole mesh. Points
/// on facets are those of the cells' sides.
/// </summary>
internal sealed class PointTable(FlowDomain domain, IReadOnlyList<Vector2D> points)
{
    private readonly int count = points.Count;

    public IReadOnlyList<Vector2D> Points => points;

    public int Length => domain.Layer.Mesh.Cells.Count * count;

    public static PointTable InCells(FlowDomain domain, int degree) =>
        new(domain, Quadrature.OnTriangle(degree).Points);

    public static PointTable OnSides(FlowDomain domain, int degree) =>
        new(domain, [.. Enumerable.Range(0, 3).SelectMany(side => Quadrature.OnSide(side, degree).Points)]);

    public int IndexOf(MeshPoint point) => domain.WholeCell(point) * count + point.Index;

    /// <summary>A quantity at the points of the whole mesh or of the flow's, and 0 at any others.</summary>
    public double[] Fill(Mesh mesh, Func<MeshPoint, double> quantity)
    {
        var values = new double[Length];
        mesh.ForEachPoint(points, point => values[IndexOf(point)] = quantity(point));
        return values;
    }

    /// <summary>The terms of an integral over cells.</summary>
    public double[] Terms(Mesh mesh, int degree, Func<MeshPoint, double> integrand)
    {
        var terms = new double[Length];
        mesh.Integrate(degree, point => terms[IndexOf(point)] = point.Weight * integrand(point));
        return terms;
    }

    /// <summary>The terms of an integral along facets, to which each side of a facet adds its own.</summary>
    public double[] Terms(Mesh mesh, IEnumerable<int> facets, int degree, Func<FacetPoint, FacetSide, double> integrand)
    {
        var terms = new double[Length];
        var perSide = count / 3;
        mesh.Integrate(facets, degree, facet =>
        {
            var (here, there) = (facet.Here, facet.There);
            if (!facet.IsBoundary)
                terms[First(there) + perSide - 1 - there.Index] = there.Weight * integrand(facet, there);
            return terms[First(here) + here.Index] = here.Weight * integrand(facet, here);
        });
        return terms;

        int First(FacetSide side) => domain.WholeCell(side) * count + side.Side * perSide;
    }
}
