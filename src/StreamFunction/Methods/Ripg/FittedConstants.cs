namespace StreamFunction;

/// <summary>
/// The constants of <see cref="PressureConstants"/> by least squares over all facets. They are the same for a flow that
/// has converged. For one that has not, an imbalance stays near its place, and does not pass on to every later cell.
/// The fit knows only which cells are neighbours, so it serves wherever its mesh moves.
/// </summary>
internal sealed class FittedConstants : IDisposable
{
    // A prescribed flux is driven by a drop in pressure, which belongs on the seam.
    private const double SeamWeight = 1e-9;

    private readonly Mesh mesh;
    private readonly double[] weights;
    private readonly FunctionSpace space;
    private readonly Form matrix;
    private readonly AuxiliarySolver solver;

    public FittedConstants(Boundary boundary)
    {
        mesh = boundary.Mesh;
        weights = [.. mesh.Facets.Select((facet, index) => facet.IsBoundary && boundary[index].IsWall ? 0.0 : 1)];
        foreach (
            var facet in mesh
                .PeriodicSides.Where(_ => boundary.Fluxes.Count > 0)
                .SelectMany(sides => mesh.BoundaryFacets(sides.First))
        )
            weights[facet] = SeamWeight;

        var anchors = boundary
            .Pieces.Index()
            .DistinctBy(cell => cell.Item)
            .Where(cell => boundary.Opening(cell.Item) is null);
        space = FunctionSpace.Discontinuous(mesh.Unmoved, 0);
        solver = new AuxiliarySolver(none => anchors.Aggregate(none, (held, cell) => held.Fix(cell.Index, 0)));
        matrix = new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            InteriorFacets = Couple,
            BoundaryFacets = Couple,
        };

        void Couple(FacetPoint facet, LocalSystem local) =>
            local.Add(weights[facet.Facet] / facet.Length, facet.Jump.Value, facet.Jump.Value);
    }

    /// <inheritdoc cref="PressureConstants.Find"/>
    public double[] Find(double[] normalStresses)
    {
        var load = new double[mesh.Cells.Count];
        for (var index = 0; index < weights.Length; index++)
        {
            var facet = mesh.Facets[index];
            var mismatch = weights[index] * (StressOn(facet.Here) - (facet.There is { } other ? StressOn(other) : 0));
            load[facet.Here.Cell] -= mismatch;
            if (facet.There is { } there)
                load[there.Cell] += mismatch;
        }

        return solver.Solve(space, matrix, _ => load).Values;

        double StressOn(CellSide side) => normalStresses[3 * side.Cell + side.Side];
    }

    public void Dispose() => solver.Dispose();
}
