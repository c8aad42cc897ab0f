namespace StreamFunction;

/// <summary>
/// Stokes flow, −div(2μ ε(u)) + grad P = f with div u = 0, where ε is the deviatoric strain rate. It may also be
/// compressible or axisymmetric. Immutable; <c>with</c> makes a changed copy.
/// </summary>
public sealed record StokesProblem
{
    /// <summary>Starts a problem on a mesh.</summary>
    public StokesProblem(Mesh mesh) => Mesh = mesh ?? throw new ArgumentNullException(nameof(mesh));

    /// <summary>The domain.</summary>
    public Mesh Mesh { get; init; }

    /// <summary>The viscosity μ. The default is 1.</summary>
    public Viscosity Viscosity { get; init; } = 1;

    /// <summary>The body force f, which is called from several threads. By default there is none.</summary>
    public Func<MeshPoint, Vector2D>? Force { get; init; }

    /// <summary>One condition for every part of the boundary.</summary>
    public IReadOnlyList<BoundaryCondition> Boundaries
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Flows between separate walls. By default they are found with the solution.</summary>
    public IReadOnlyList<PrescribedFlux> Fluxes
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// Whether the mesh is the section of a body around the axis x = 0, which needs no condition. Integrals are then
    /// over that body. It is off by default.
    /// </summary>
    public bool IsAxisymmetric { get; init; }

    /// <summary>
    /// Whether the mesh is the slice along the equator of a sphere around the origin (Hernlund and Tackley, 2008).
    /// Areas then grow with the square of the radius, and the integrals of a whole ring are those of the whole shell. It is
    /// off by default.
    /// </summary>
    public bool IsSphericalAnnulus { get; init; }

    /// <summary>
    /// A positive, continuous density ρ, for which div(ρ u) = 0 takes the place of div u = 0. The stream function and
    /// <see cref="Fluxes"/> then measure mass. By default there is none.
    /// </summary>
    public Func<Vector2D, double>? ReferenceDensity { get; init; }

    /// <summary>
    /// A positive, continuous m, for which m grad(P/m) takes the place of grad P. That adds the weight of what the
    /// pressure compresses. Only the very function that is the <see cref="ReferenceDensity"/> keeps the matrix
    /// symmetric. By default it is 1.
    /// </summary>
    public Func<Vector2D, double>? PressureWeight { get; init; }

    /// <summary>The discretisation. The default is <see cref="Ripg"/> of degree 3.</summary>
    public StokesMethod Method { get; init; } = new Ripg();

    /// <summary>The linear solver. The default is <see cref="LinearSolver.Managed"/>.</summary>
    public LinearSolver Solver { get; init; } = LinearSolver.Managed;

    internal Discretisation Discretise() =>
        Method.Discretise(Mesh, nodes => new Boundary(
            nodes,
            new Kinematics(nodes, Sections.Of(IsAxisymmetric, IsSphericalAnnulus), ReferenceDensity, PressureWeight),
            Boundaries,
            Fluxes
        ));

    internal string Name => Invariant($"Stokes flow of degree {Method.Degree} on {Mesh.Cells.Count:N0} cells");

    /// <summary>
    /// Solves to round-off or, if the viscosity depends on the strain rate, to a relative change of 1e-9. Where the
    /// boundary conditions allow a rigid motion, the solution has no net momentum along it, and any net force along it
    /// is ignored.
    /// </summary>
    /// <param name="progress">Is told the relative change of each nonlinear step.</param>
    /// <param name="cancellationToken">Stops the solve.</param>
    /// <exception cref="ArgumentException">The boundary conditions are incomplete or inconsistent.</exception>
    /// <exception cref="InvalidViscosityException">The viscosity is not positive and finite somewhere.</exception>
    /// <exception cref="FactorisationException">The matrix is not positive definite.</exception>
    /// <exception cref="ConvergenceException">The iteration did not converge.</exception>
    /// <exception cref="InsufficientMemoryException">The problem cannot fit; the message gives its need.</exception>
    public StokesSolution Solve(IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        Capacity.Attempt(Name, () =>
        {
            using var cancellation = Parallelism.CancelWith(cancellationToken);
            using var solver = new StokesSolver(this);
            return solver.Solve(solver.Guess(Field.Zero(solver.Space), Viscosity, Force), progress, cancellationToken);
        });

    /// <summary>
    /// Chooses the degree and refines the mesh, until some quantities have an accuracy. Start from a coarse mesh. The
    /// problem's functions must work on any mesh, so they read fields of your own by position.
    /// </summary>
    /// <param name="accuracy">The relative error, and the budget.</param>
    /// <param name="quantities">
    /// The numbers that are to be accurate; by default the root mean square of the velocity.
    /// </param>
    /// <param name="progress">Is told the result on each mesh.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="AccuracyException{T}">It cannot be met. The exception has the best solution.</exception>
    public ErrorEstimate<StokesSolution> SolveTo(
        Accuracy accuracy,
        Func<StokesSolution, IReadOnlyList<double>>? quantities = null,
        IProgress<ErrorEstimate<StokesSolution>>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        new AdaptiveSolver<StokesSolution>(
            (mesh, degree, _) => (this with { Mesh = mesh, Method = Method.WithDegree(degree) }).Solve(),
            flow => flow.ErrorIndicators(),
            quantities ?? (flow => [flow.RootMeanSquareVelocity])
        )
        {
            Noise = Viscosity.DependsOnStrainRate ? 1e-8 : 1e-12,
            Progress = progress,
        }.Solve(Mesh, accuracy, cancellationToken);
}
