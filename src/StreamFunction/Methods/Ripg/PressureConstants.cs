namespace StreamFunction;

/// <summary>
/// Each cell's own equations leave a constant in its pressure open. Neighbours share the normal stress on their facet,
/// and on an open boundary what is left of that stress is zero. The constants meet these conditions in the sense of
/// least squares, which is exact for a flow that has converged. In one that has not, an imbalance stays near its place.
/// The fit hardly depends on where the cells lie, so it serves wherever its mesh moves.
/// </summary>
internal sealed class PressureConstants
{
    // A prescribed flux is driven by a drop in pressure, which belongs on the seam.
    private const double SeamWeight = 1e-14;

    // Near an axis the test functions are no longer those of the scheme, so the facets of such a cell count for little.
    private const double AxisDistrust = 100;

    private readonly Mesh mesh;
    private readonly double[] weights;
    private readonly FunctionSpace space;
    private readonly Form matrix;
    private readonly AuxiliarySolver solver;

    public PressureConstants(Boundary boundary)
    {
        mesh = boundary.Mesh.Unmoved;
        weights =
        [
            .. mesh.Facets.Select((facet, index) => facet.IsBoundary && boundary[index].IsWall ? 0 : Trust(facet)),
        ];
        foreach (var (seam, _) in mesh.PeriodicSides.Where(_ => boundary.Fluxes.Count > 0))
        {
            foreach (var facet in mesh.BoundaryFacets(seam))
                weights[facet] *= SeamWeight;
        }

        var anchors = boundary
            .Pieces.Index()
            .DistinctBy(cell => cell.Item)
            .Where(cell => boundary.Opening(cell.Item) is null);
        space = FunctionSpace.Discontinuous(mesh, 0);
        solver = new AuxiliarySolver(none => anchors.Aggregate(none, (held, cell) => held.Fix(cell.Index, 0)));
        matrix = new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            InteriorFacets = Couple,
            BoundaryFacets = Couple,
        };

        double Trust(Facet facet) =>
            boundary.Kinematics.IsAxisymmetric
                ? Math.Pow(1 + AxisDistrust * Math.Max(Nearness(facet.Here), Nearness(facet.There ?? facet.Here)), -4)
                : 1;

        double Nearness(CellSide side) => Math.Sqrt(mesh.CellAreas[side.Cell]) / mesh.Geometry.Centroid(side.Cell).X;

        void Couple(FacetPoint facet, LocalSystem local) =>
            local.Add(weights[facet.Facet] / facet.Length, facet.Jump.Value, facet.Jump.Value);
    }

    /// <summary>The constant of each cell. In a piece of the mesh with no opening, they are known up to one more.</summary>
    /// <param name="normalStresses">The mean of λ on each side of each cell, before the cell's constant is added.</param>
    public double[] Find(double[] normalStresses)
    {
        var load = new double[mesh.Cells.Count];
        foreach (var (side, imbalance) in Imbalances(side => normalStresses[side]).Index())
            load[side / 3] -= imbalance;
        return solver.Solve(space, matrix, _ => load).Values;
    }

    /// <summary>The transpose of <see cref="Find"/>: turns weights on the constants into weights on λ.</summary>
    public double[] FindTransposed(double[] onConstants)
    {
        var response = solver.Solve(space, matrix, _ => onConstants).Values;
        return [.. Imbalances(side => -response[side / 3])];
    }

    /// <summary>For each side of each cell, its facet's weight times a value there less the neighbour's.</summary>
    private IEnumerable<double> Imbalances(Func<int, double> onSide) =>
        mesh.Topology.Twins.Select(
            (twin, side) =>
                weights[mesh.Topology.FacetOfHalfEdge[side]] * (onSide(side) - (twin < 0 ? 0 : onSide(twin)))
        );
}
