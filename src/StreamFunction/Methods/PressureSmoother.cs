namespace StreamFunction;

/// <summary>
/// Projects the pressure of one flow after another onto a continuous space, on a mesh that may move. Its jumps between
/// cells are errors, which would make a frictional material yield at random.
/// </summary>
internal sealed class PressureSmoother
{
    private readonly AuxiliarySolver projection = new();
    private FunctionSpace? space;

    /// <summary>The pressure plus a background, with the mean zero on a boundary unless one is open.</summary>
    public Field Of(
        Discretisation method,
        Field unknowns,
        Func<Coefficients> coefficients,
        string datum,
        Field? background
    )
    {
        if (space?.Mesh != method.Space.Mesh)
            space = FunctionSpace.Continuous(method.Space.Mesh, Math.Max(1, method.Degree - 2));
        var rough = method.Pressure(unknowns, coefficients);

        // The equations leave a multiple of the weight m open, which is a constant only where m is.
        var level = method.Boundary.Opening(piece: 0) is null ? OnDatum(Whole) / OnDatum(Weight) : 0;
        var factor = method.Kinematics.TestFactor;
        var load = Form.LoadOf(point =>
            point.Value(rough)
            + (background is null ? 0 : point.Value(background))
            - level / (factor is null ? 1 : point.Value(factor))
        );
        return projection.Solve(space, Form.Mass, assembler => assembler.AssembleResidual(load));

        double Whole(MeshPoint point) => rough.Value(point) + (background?.Value(point) ?? 0);

        double Weight(MeshPoint point) => 1 / (method.Kinematics.TestFactor?.Value(point) ?? 1);

        double OnDatum(Func<MeshPoint, double> integrand) =>
            space.Mesh.Integrate(space.Mesh.BoundaryFacets(datum), method.QuadratureDegree, facet =>
                method.Kinematics.Weight(facet.Position) * integrand(facet.Here)
            );
    }
}
