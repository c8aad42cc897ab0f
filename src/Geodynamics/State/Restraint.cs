namespace Geodynamics;

/// <summary>
/// What holds the flow of one time step back as it departs from an expected one. Such a departure would lift a free
/// surface or a jump of density within the step, so the flow feels that weight at once. This keeps long steps stable.
/// </summary>
/// <param name="Flow">The unknowns of the expected flow.</param>
/// <param name="Amount">
/// For a surface, how far that flow would leave it above the mesh. For jumps of density, two coefficients of a
/// vertical drag in each cell: one on that departure, and one on the flow itself.
/// </param>
internal sealed record Restraint(Field Flow, Field Amount)
{
    /// <summary>The space of a drag's amount.</summary>
    public static FunctionSpace OfDrag(Mesh mesh) =>
        FunctionSpace.Product(FunctionSpace.Discontinuous(mesh, 0), FunctionSpace.Discontinuous(mesh, 0));
}
