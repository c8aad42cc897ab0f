namespace StreamFunction;

/// <summary>
/// The constants of <see cref="PressureConstants"/> by least squares over all facets. They are the same for a flow that
/// has converged. For one that has not, an imbalance stays near its place, and does not pass on to every later cell.
/// </summary>
internal sealed class FittedConstants : IDisposable
{
    // A prescribed flux is driven by a drop in pressure, which belongs on the seam.
    private const double SeamWeight = 1e-9;

    private readonly Mesh mesh;
    private readonly double[] weights;
    private readonly Assembler assembler;
    private readonly Factorisation factors;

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

        var constraints = new Constraints(FunctionSpace.Discontinuous(mesh, 0));
        foreach (
            var (cell, _) in boundary
                .Pieces.Index()
                .DistinctBy(entry => entry.Item)
                .Where(entry => boundary.Opening(entry.Item) is null)
        )
            constraints.Fix(cell, 0);
        assembler = new Assembler(constraints.Space, constraints);
        var matrix = assembler.AssembleMatrix(
            new Form
            {
                Kind = MatrixKind.SymmetricPositiveDefinite,
                InteriorFacets = Couple,
                BoundaryFacets = Couple,
            }
        );
        factors = LinearSolver.Managed.Analyse(matrix.Pattern);
        factors.Factorise(matrix);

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

        return assembler
            .ToField(factors.Solve([.. assembler.DofOfUnknown.Select(dof => load[dof])]))
            .Coefficients.ToArray();

        double StressOn(CellSide side) => normalStresses[3 * side.Cell + side.Side];
    }

    public void Dispose() => factors.Dispose();
}
