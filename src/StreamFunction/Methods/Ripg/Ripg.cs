namespace StreamFunction;

/// <summary>
/// The C0 robust interior penalty method of Sime, Houston, Wilson and van Keken, for a continuous stream function φ.
/// Its velocity (∂φ/∂y, −∂φ/∂x) is divergence free at every point. The default degree is 3.
/// </summary>
public sealed class Ripg() : StokesMethod(degree: 3)
{
    /// <summary>The rule for the facet terms. The default is <see cref="PenaltyRule.Bound"/> with δ = √2.</summary>
    public PenaltyRule Penalty { get; init; } = PenaltyRule.Bound();

    /// <inheritdoc/>
    public override double LeastMemory(Mesh mesh, LinearSolver solver) =>
        FormSolver.LeastMemory(
            mesh,
            Degree,
            new Form { Kind = MatrixKind.SymmetricPositiveDefinite, InteriorFacets = (_, _) => { } },
            solver
        );

    /// <inheritdoc/>
    public override StokesMethod WithDegree(int degree) => new Ripg { Degree = degree, Penalty = Penalty };

    private protected override Discretisation Discretise(Boundary boundary, FunctionSpace nodes) =>
        new RipgDiscretisation(this, boundary, nodes);
}
