namespace StreamFunction;

/// <summary>
/// A problem's mesh, boundary conditions and method, prepared for many solves with changing viscosity and force, as a
/// coupled model needs. It also gives the weak form on its own. Calls from several threads take turns.
/// </summary>
public sealed partial class StokesSolver : IDisposable
{
    private readonly Lock gate = new();
    private readonly StokesProblem problem;

    private readonly FormSolver solver;
    private readonly ViscositySamples samples;
    private readonly FactorisedCoefficients factorised;
    private readonly PressureSmoother smoother;
    private Discretisation discretisation;

    /// <summary>Checks the boundary conditions and numbers the unknowns.</summary>
    /// <exception cref="ArgumentException">The boundary conditions are incomplete or inconsistent.</exception>
    /// <exception cref="InsufficientMemoryException">The problem cannot fit; the message gives its need.</exception>
    public StokesSolver(StokesProblem problem)
        : this(problem, unmoved: null) { }

    /// <summary>A solver that shares the analysis and the factors of one on the same mesh before it moved.</summary>
    internal StokesSolver(StokesProblem problem, StokesSolver? unmoved)
    {
        this.problem = problem;
        if (unmoved is null)
            Capacity.RequireMemory(problem.Method.LeastMemory(problem.Mesh, problem.Solver), problem.Name);
        discretisation = problem.Discretise();
        if (unmoved is not null)
            discretisation.ShareWith(unmoved.discretisation);
        Constraints = discretisation.CreateConstraints();
        solver = new FormSolver(Space, Constraints, problem.Solver, unmoved?.solver);
        samples = new ViscositySamples(problem.Mesh, discretisation.QuadratureDegree, problem.Solver.Processes);
        factorised = solver.SharesFactorsWith(unmoved?.solver) ? unmoved!.factorised : new(problem.Solver.Processes);
        smoother = unmoved?.smoother ?? new PressureSmoother();
    }

    internal bool HasFactors => solver.HasFactors;

    internal bool HasLinearFactors => factorised.IsLinear;

    internal bool HasDragInFactors => factorised.HasDrag;

    internal SolverWork Work => solver.Work;

    /// <summary>The space of the unknowns: the stream function, or for Taylor–Hood (u_x, u_y, P).</summary>
    public FunctionSpace Space => discretisation.Space;

    /// <summary>What the boundary conditions ask of the unknowns.</summary>
    public Constraints Constraints { get; private set; }

    /// <summary>
    /// The problem's bilinear form and load, for an <see cref="Assembler"/>. A nonlinear viscosity is taken at rest.
    /// </summary>
    public Form CreateForm() =>
        discretisation.CreateForm(Guess(Field.Zero(Space), problem.Viscosity, problem.Force).Sample());

    /// <summary>The problem's weights and penalty at each quadrature point of a facet, in order along it.</summary>
    /// <exception cref="InvalidOperationException">The method is not <see cref="Ripg"/>.</exception>
    public IReadOnlyList<FacetPenalty> Penalties(int facet)
    {
        var method =
            discretisation as RipgDiscretisation
            ?? throw new InvalidOperationException("Only the C0-RIPG method has a penalty.");
        using var turn = gate.EnterScope();
        var terms = method.Terms(SampleAll(AsFlow(Field.Zero(Space), problem.Viscosity, null)));
        return problem.Mesh.Sample([facet], samples.QuadratureDegree, terms.Penalty);
    }

    /// <summary>Takes unknowns as a flow with the given viscosity and force, without solving.</summary>
    /// <param name="unknowns">A field in <see cref="Space"/>. Its constrained dofs are set first.</param>
    /// <param name="viscosity">The viscosity, in place of the problem's. Each guess evaluates it anew.</param>
    /// <param name="force">
    /// The body force, in place of the problem's, or null for none. It is called at the points of
    /// <see cref="Quadrature.OnTriangle"/> for the method's degree of quadrature.
    /// </param>
    public StokesSolution Guess(Field unknowns, Viscosity viscosity, Func<MeshPoint, Vector2D>? force) =>
        AsFlow(unknowns, viscosity.Afresh(), force);

    /// <summary>Changes the values of the boundary conditions for all later guesses, and keeps the factors.</summary>
    /// <param name="boundaries">Conditions of the same kinds on the same boundaries as the problem's.</param>
    /// <exception cref="ArgumentException">They differ in more than their values, or are inconsistent.</exception>
    public void Impose(IReadOnlyList<BoundaryCondition> boundaries)
    {
        using var turn = gate.EnterScope();
        var changed = discretisation.With(boundaries);
        if (changed.ConstrainsByValues)
        {
            var constraints = changed.CreateConstraints();
            solver.Impose(constraints);
            Constraints = constraints;
        }

        discretisation = changed;
    }

    /// <summary>
    /// A continuous pressure of degree p − 2, or 1, for laws to read. It is the one that best balances a flow, which
    /// need not have converged.
    /// </summary>
    /// <param name="flow">A flow from this solver.</param>
    /// <param name="datum">The boundary along which its mean is zero, unless one is open.</param>
    public Field SmoothPressure(StokesSolution flow, string datum) => SmoothPressure(flow, datum, background: null);

    /// <summary>The same for the flow's pressure plus one that it leaves out.</summary>
    internal Field SmoothPressure(StokesSolution flow, string datum, Field? background)
    {
        lock (gate)
            return smoother.Of(discretisation, flow.Unknowns, () => SampleAll(flow), datum, background);
    }

    /// <summary>Frees the factors. Solutions stay valid.</summary>
    public void Dispose()
    {
        using var turn = gate.EnterScope();
        solver.Dispose();
    }

    /// <summary>
    /// Unlike a guess, it keeps the samples of the same viscosity, unless they depend on the flow.
    /// </summary>
    internal StokesSolution AsFlow(Field unknowns, Viscosity viscosity, Func<MeshPoint, Vector2D>? force) =>
        new(discretisation, solver.Constrain(unknowns), viscosity, force, isWriter: problem.Solver.Processes.Rank == 0);

    /// <inheritdoc cref="Discretisation.Dissipation"/>
    internal double Dissipation(StokesSolution flow)
    {
        lock (gate)
            return discretisation.Dissipation(flow.Unknowns, SampleAll(flow).Law);
    }

    /// <summary>The coefficients on the cells that this process assembles.</summary>
    private Coefficients Sample(StokesSolution state)
    {
        var coefficients = state.Sample(samples);
        factorised.Compare(samples);
        return coefficients;
    }

    private Coefficients SampleAll(StokesSolution state) => state.Sample(samples.IsShared ? null : samples);
}
