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
        mesh.SplitByKind([.. facets])
            .Sum(own =>
                Sum(
                    own.Length,
                    index => own[index],
                    () => new FacetWalker(mesh, degree, 1, mesh.Topology.IsOuter(own[0])),
                    walker => integrand(walker.Point)
                )
            );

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

    /// <summary>A quantity at each quadrature point of some facets, facet after facet.</summary>
    internal static T[] Sample<T>(this Mesh mesh, int[] facets, int degree, Func<FacetPoint, T> quantity)
    {
        var count = Quadrature.OnSide(0, degree).Points.Count;
        var found = new T[facets.Length * count];
        Parallelism.For(
            facets.Length,
            Parallelism.CellBlock,
            () => new FacetWalker?[2],
            (walkers, start, end) =>
            {
                for (var index = start; index < end; index++)
                {
                    var isOuter = mesh.Topology.IsOuter(facets[index]);
                    var walker = walkers[isOuter ? 0 : 1] ??= new FacetWalker(mesh, degree, 1, isOuter);
                    walker.MoveTo(facets[index]);
                    for (var point = 0; point < count; point++)
                    {
                        walker.Select(point);
                        found[index * count + point] = quantity(walker.Point);
                    }
                }
            }
        );
        return found;
    }

    /// <summary>The outer ones of some facets and the inner ones, as far as there are any.</summary>
    private static int[][] SplitByKind(this Mesh mesh, int[] facets)
    {
        var outer = Array.FindAll(facets, facet => mesh.Facets[facet].IsBoundary);
        var inner = outer.Length == facets.Length ? [] : Array.FindAll(facets, facet => !mesh.Topology.IsOuter(facet));
        return Array.FindAll([outer, inner], own => own.Length > 0);
    }

    private static double Sum<TWalker>(
        int count,
        Func<int, int> item,
        Func<TWalker> create,
        Func<TWalker, double> integrand
    )
        where TWalker : Walker
    {
        var sums = new double[count / Parallelism.CellBlock + 1];
        Parallelism.For(
            count,
            Parallelism.CellBlock,
            create,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (walker, start, end) =>
            {
                var sum = 0.0;
                for (var index = start; index < end; index++)
                {
                    walker.MoveTo(item(index));
                    for (var point = 0; point < walker.Weights.Length; point++)
                    {
                        walker.Select(point);
                        if (!double.IsFinite(sum += walker.Weights[point] * integrand(walker)))
                            Refuse(walker.Samplers[0].Position(point));
                    }
                }

                sums[start / Parallelism.CellBlock] = sum;
            }
        );
        return sums.Sum();
    }

    private static void Refuse(Vector2D position) =>
        throw new ArithmeticException($"The integrand is not finite at {position}.");
}
