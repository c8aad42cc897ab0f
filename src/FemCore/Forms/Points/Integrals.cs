namespace FemCore;

/// <summary>Integrals over cells and facets. The integrand is called from several threads.</summary>
public static class Integrals
{
    /// <summary>The integral over all cells.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="degree">The polynomial degree that the quadrature integrates exactly.</param>
    /// <param name="integrand">The function.</param>
    public static double Integrate(this Mesh mesh, int degree, Func<MeshPoint, double> integrand) =>
        Sum(mesh.Cells.Count, cell => cell, () => new CellWalker(mesh, degree, 1), walker => integrand(walker.Point));

    /// <summary>The integral along facets, such as those of <see cref="Mesh.BoundaryFacets"/>.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="facets">Indices into <see cref="Mesh.Facets"/>.</param>
    /// <param name="degree">The polynomial degree that the quadrature integrates exactly.</param>
    /// <param name="integrand">The function.</param>
    public static double Integrate(
        this Mesh mesh,
        IEnumerable<int> facets,
        int degree,
        Func<FacetPoint, double> integrand
    ) =>
        facets
            .GroupBy(facet => mesh.Facets[facet].IsBoundary)
            .Sum(group =>
            {
                int[] indices = [.. group];
                return Sum(
                    indices.Length,
                    index => indices[index],
                    () => new FacetWalker(mesh, degree, 1, group.Key),
                    walker => integrand(walker.Point)
                );
            });

    /// <summary>An integral over each cell, plus one along each of its sides, as an error indicator has them.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="degree">The degree that the quadrature integrates exactly.</param>
    /// <param name="inCells">The integrand over a cell, or null for none.</param>
    /// <param name="onFacets">That along a facet, which two cells share equally, or null for none.</param>
    public static double[] IntegrateByCell(
        this Mesh mesh,
        int degree,
        Func<MeshPoint, double>? inCells,
        Func<FacetPoint, double>? onFacets
    )
    {
        var byCell = new double[mesh.Cells.Count];
        if (inCells is not null)
            mesh.Integrate(degree, point => byCell[point.Cell] += point.Weight * inCells(point));
        if (onFacets is null)
            return byCell;
        var byFacet = new double[mesh.Facets.Count];
        mesh.Integrate(Enumerable.Range(0, byFacet.Length), degree, facet =>
            byFacet[facet.Facet] += facet.Here.Weight * onFacets(facet)
        );
        foreach (var (halfEdge, facet) in mesh.Topology.FacetOfHalfEdge.Index())
            byCell[halfEdge / 3] += mesh.Topology.Twins[halfEdge] < 0 ? byFacet[facet] : byFacet[facet] / 2;
        return byCell;
    }

    /// <summary>
    /// The integral of a scalar field over its mesh, which is plane even if a model turns it round an axis.
    /// </summary>
    public static double Integrate(this Field field) =>
        field.Space.Mesh.Integrate(field.Space.Degree + 2 * (field.Space.Mesh.GeometryOrder - 1), field.Value);

    /// <summary>A quantity at each quadrature point of some facets, which are in rising order, facet after facet.</summary>
    internal static T[] Sample<T>(this Mesh mesh, int[] facets, int degree, Func<FacetPoint, T> quantity)
    {
        var count = Quadrature.OnSide(0, degree).Points.Count;
        var found = new T[facets.Length * count];
        mesh.Integrate(facets, degree, facet =>
        {
            found[Array.BinarySearch(facets, facet.Facet) * count + facet.Here.Index] = quantity(facet);
            return 0;
        });
        return found;
    }

    private static double Sum<TWalker>(
        int count,
        Func<int, int> item,
        Func<TWalker> create,
        Func<TWalker, double> integrand
    )
        where TWalker : Walker
    {
        var sums = new double[count / Sampling.CellsPerBlock + 1];
        Parallelism.For(count, Sampling.CellsPerBlock, create, (walker, start, end) =>
        {
            var sum = 0.0;
            for (var index = start; index < end; index++)
            {
                walker.MoveTo(item(index));
                for (var point = 0; point < walker.Weights.Length; point++)
                {
                    walker.Select(point);
                    if (!double.IsFinite(sum += walker.Weights[point] * integrand(walker)))
                        throw new ArithmeticException(
                            $"The integrand is not finite at {walker.Samplers[0].Position(point)}."
                        );
                }
            }

            sums[start / Sampling.CellsPerBlock] = sum;
        });
        return sums.Sum();
    }
}
