namespace StreamFunction;

/// <summary>
/// Continuous velocity with continuous pressure of one degree less, for comparison. Its velocity is divergence free
/// only on average. It takes no <see cref="PrescribedFlux"/>, no periodic sides that a rotation joins, no single
/// component of a velocity, and no compressible, axisymmetric or spherical flow. The default degree is 2.
/// </summary>
public sealed class TaylorHood() : StokesMethod(degree: 2)
{
    // The two components of the velocity alone make a matrix of four scalar blocks.
    private const int CoupledBlocks = 4;

    /// <inheritdoc/>
    public override double LeastMemory(Mesh mesh, LinearSolver solver) =>
        CoupledBlocks * FormSolver.LeastMemory(mesh, Degree, new Form(), solver);

    /// <inheritdoc/>
    public override StokesMethod WithDegree(int degree) => new TaylorHood { Degree = degree };

    private protected override Discretisation Discretise(Boundary boundary, FunctionSpace nodes) =>
        new TaylorHoodDiscretisation(this, boundary, nodes);
}
