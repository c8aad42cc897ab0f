namespace StreamFunction;

// What crosses a boundary: force and fluid.
public sealed partial class StokesSolution
{
    /// <summary>
    /// The traction σ·n that the outside exerts at each quadrature point of a named boundary, ordered along each facet.
    /// Dynamic topography is −n·σ·n less its mean along the boundary, over the contrast in density times gravity.
    /// </summary>
    public IReadOnlyList<BoundaryTraction> Traction(string boundary) =>
        Mesh.Sample(OuterFacets(boundary), discretisation.QuadratureDegree, facet => new BoundaryTraction(
            facet.Position,
            facet.Normal,
            TractionAt(facet)
        ));

    /// <summary>
    /// The force that the fluid exerts on a named boundary, such as the drag and lift on an obstacle, or else on a
    /// region of that name.
    /// </summary>
    public Vector2D ForceOn(string name)
    {
        if (
            !Mesh.RegionNames.Contains(name)
            || (
                Mesh.BoundaryNames.Contains(name)
                && Mesh.BoundaryFacets(name).All(facet => Mesh.Facets[facet].IsBoundary)
            )
        )
            return -Along(OuterFacets(name), TractionAt);
        var cells = Mesh.RegionCells(name).ToHashSet();
        int[] border =
        [
            .. Enumerable
                .Range(0, Mesh.Facets.Count)
                .Where(index =>
                    Mesh.Facets[index] is { There: { } there } facet
                    && cells.Contains(facet.Here.Cell) != cells.Contains(there.Cell)
                ),
        ];
        return Along(border, facet =>
            cells.Contains(facet.Here.Cell) ? Stress(facet.There) * facet.Normal : -TractionAt(facet)
        );
    }

    /// <summary>The flow ∫ u·n out through a named boundary, which may be one side of a periodic seam.</summary>
    public double Outflow(string boundary)
    {
        var isSeam = Mesh.PeriodicSides.Any(sides => sides.First == boundary || sides.Second == boundary);
        var edges = Mesh.BoundaryEdges(boundary).ToHashSet();
        return Mesh.Integrate(
            isSeam ? Mesh.BoundaryFacets(boundary) : OuterFacets(boundary),
            discretisation.QuadratureDegree,
            facet =>
                (edges.Contains((Mesh.Facets[facet.Facet].Start, Mesh.Facets[facet.Facet].End)) ? 1 : -1)
                * Kinematics.Weight(facet.Position)
                * Velocity.Value(facet.Here).Dot(facet.Normal)
        );
    }

    /// <summary>−∫ m·σ·n for a motion m. One along the wall does not feel the pressure, whose recovery is then spared.</summary>
    internal double ForceAlong(string boundary, Func<Vector2D, Vector2D> motion)
    {
        var (facets, degree) = (OuterFacets(boundary), discretisation.QuadratureDegree);
        var isAlong = !Mesh.Sample(facets, degree, facet => motion(facet.Position).Dot(facet.Normal))
            .Any(across => across != 0);
        if (!isAlong)
            _ = Pressure;
        return -Mesh.Integrate(facets, degree, facet =>
            Kinematics.Weight(facet.Position)
            * motion(facet.Position).Dot(isAlong ? DeviatoricStress(facet.Here) * facet.Normal : TractionAt(facet))
        );
    }

    private int[] OuterFacets(string boundary) =>
        Mesh.BoundaryFacets(boundary).All(facet => Mesh.Facets[facet].IsBoundary)
            ? [.. Mesh.BoundaryFacets(boundary)]
            : throw new ArgumentException(
                $"'{boundary}' has fluid on both sides, so neither is out. For the force on an inclusion, "
                    + "give ForceOn the name of its region.",
                nameof(boundary)
            );

    private Vector2D TractionAt(FacetPoint facet) => Stress(facet.Here) * facet.Normal;

    /// <summary>Around an axis, the radial forces cancel.</summary>
    private Vector2D Along(int[] facets, Func<FacetPoint, Vector2D> integrand)
    {
        return (Kinematics.IsAxisymmetric ? 0 : Component((1, 0)), Component((0, 1)));

        double Component(Vector2D direction) =>
            Mesh.Integrate(facets, discretisation.QuadratureDegree, facet =>
                Kinematics.Weight(facet.Position) * integrand(facet).Dot(direction)
            );
    }
}
