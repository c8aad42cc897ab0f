using System.Numerics.Tensors;

namespace StreamFunction;

/// <summary>
/// A problem's mesh, boundary conditions and method, prepared for many solves with changing viscosity and force, as a
/// coupled model needs. It also gives the weak form on its own. Calls from several threads take turns.
/// </summary>
public sealed partial class StokesSolver : IDisposable
{
    internal const double NonlinearTolerance = 1e-9;
    private const int MostNonlinearSteps = 500;

    // Where the fluid yields, the full derivative can outweigh the penalty, so less of it is taken until the matrix is
    // definite.
    private static readonly double[] SharesOfDerivative = [0.99, 0.95, 0.7, 0];

    private readonly Lock gate = new();
    private readonly StokesProblem problem;

    private readonly FormSolver solver;
    private readonly ViscositySamples samples;
    private readonly FactorisedCoefficients factorised;
    private readonly PressureSmoother smoother;
    private Discretisation discretisation;

    private Tempering? tempering;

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

    internal SolverWork Work => solver.Work;

    /// <summary>The space of the unknowns: the stream function, or for Taylor–Hood (u_x, u_y, P).</summary>
    public FunctionSpace Space => discretisation.Space;

    /// <summary>What the boundary conditions ask of the unknowns.</summary>
    public Constraints Constraints { get; private set; }

    /// <summary>
    /// The largest factor by which the viscosity or a resistance of the last step differs from that of the factors. That
    /// step's change may understate the error by about as much. It is infinite while there are no factors.
    /// </summary>
    public double Staleness
    {
        get
        {
            lock (gate)
                return factorised.LargestRatioTo(samples, discretisation.Boundary);
        }
    }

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

    /// <summary>
    /// One step of defect correction, for a <see cref="NonlinearIteration"/>. The result has not converged.
    /// </summary>
    /// <param name="guess">A flow from this solver.</param>
    /// <param name="linearisation">
    /// Whether to factorise at the guess first. A linear viscosity that has the same values as before keeps its
    /// factors.
    /// </param>
    public StokesSolution Improve(StokesSolution guess, Linearisation linearisation) =>
        Correct(guess, linearisation).Result;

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

    /// <summary>Does the work that depends on the mesh alone, as <see cref="FormSolver.Analyse"/> does.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void Analyse()
    {
        lock (gate)
            solver.Analyse(
                discretisation.CreateMatrixForm(
                    new Coefficients(new StressLaw(samples, discretisation.Velocity(Field.Zero(Space))), Force: null)
                )
            );
    }

    /// <summary>Factorises at a flow, as <see cref="Improve"/> does, without taking a step.</summary>
    /// <exception cref="FactorisationException">The matrix is not positive definite.</exception>
    public void Factorise(StokesSolution state, Linearisation linearisation)
    {
        using var turn = gate.EnterScope();
        if (linearisation == Linearisation.Previous)
            return;
        var law = Sample(state).Law;
        var isLinear = !state.Law.DependsOnStrainRate || !samples.MayBeNonlinear;
        var hasDrag = state.Drag is not null || factorised.HasDrag;
        if (isLinear && !hasDrag && factorised.IsLinear && Staleness == 1)
            return;
        factorised.Forget();
        var shares = linearisation == Linearisation.Newton && !isLinear ? SharesOfDerivative : [0];
        foreach (var share in shares)
        {
            if (TryFactorise(new Coefficients(law with { Newton = share }, Force: null) { Drag = state.Drag }))
                break;
        }

        factorised.Remember(state, samples, discretisation.Boundary, isLinear);
    }

    /// <summary>
    /// Factorises Newton's matrix with each point's derivative taken only as far as the step since the last such call
    /// has borne it out. For plasticity, that converges from much further away.
    /// </summary>
    /// <param name="state">A flow from this solver.</param>
    /// <param name="first">
    /// Starts a new sequence of steps with Picard's matrix or Newton's, or goes on with the previous one.
    /// </param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void FactoriseTempered(StokesSolution state, Linearisation first)
    {
        using var turn = gate.EnterScope();
        var share =
            first == Linearisation.Newton ? 1
            : first == Linearisation.Picard || tempering is null ? 0
            : (double?)null;
        (tempering ??= new Tempering()).Apply(Sample(state).Law, share);
        Factorise(state, Linearisation.Newton);
    }

    /// <summary>
    /// Iterates from a guess to the solution for its viscosity and force, as <see cref="StokesProblem.Solve"/> does
    /// from rest.
    /// </summary>
    public StokesSolution Solve(
        StokesSolution guess,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        return Converge(guess, NonlinearTolerance, progress).Flow;
    }

    /// <summary><see cref="Solve"/>, with the residual on which the flow was accepted. That of a linear one is 0.</summary>
    internal (StokesSolution Flow, double Residual) Converge(
        StokesSolution guess,
        double tolerance,
        IProgress<double>? progress = null
    )
    {
        using var turn = gate.EnterScope();
        guess = LeaveRest(guess);
        Factorise(guess, Linearisation.Picard);
        var linear = guess.With(solver.Refine(discretisation.CreateForm(Sample(guess)), guess.Unknowns));
        if (!guess.Law.DependsOnStrainRate)
            return (linear, 0);

        FlowCorrection? last = null;
        var iteration = new MixedFixedPoint(Step, new ConvergenceTest(tolerance))
        {
            MaximumIterations = MostNonlinearSteps,
            Report = progress is null ? null : progress.Report,
            Description = FlowCorrection.Description,
        };
        iteration.Run([linear.Unknowns], Linearisation.Picard);
        return (last!.Result, last.Residual);

        Iterate Step(IReadOnlyList<Field> fields, Linearisation linearisation)
        {
            last = Correct(guess.With(fields[0]), linearisation);
            return new Iterate([last.Result.Unknowns], last.Defect(Math.Max(last.Change(), last.Residual)));
        }
    }

    /// <summary>
    /// A guess that is at rest but for its walls has all its strain in the cells beside them, and a nonlinear law would
    /// make a fault of those. So it first takes a step with the viscosity at rest. Any other is returned as it is.
    /// </summary>
    internal StokesSolution LeaveRest(StokesSolution guess)
    {
        using var turn = gate.EnterScope();
        guess = guess.Under(discretisation, solver.Constrain(guess.Unknowns));
        var rest = guess.With(Field.Zero(Space));
        var isStrainedAtWalls =
            guess.Unknowns.LargestMagnitude > 0
            && guess.Unknowns.Values.SequenceEqual(solver.Constrain(rest.Unknowns).Values);
        if (!isStrainedAtWalls || !Sample(guess).Viscosity.MayBeNonlinear)
            return guess;

        Factorise(rest, Linearisation.Picard);
        return guess.With(solver.Correct(discretisation.CreateForm(Sample(rest)), guess.Unknowns));
    }

    /// <summary><see cref="Improve"/>, with what the step shows about the error.</summary>
    internal FlowCorrection Correct(StokesSolution guess, Linearisation linearisation)
    {
        using var turn = gate.EnterScope();
        guess = guess.Under(discretisation, solver.Constrain(guess.Unknowns));
        Factorise(guess, linearisation);
        var correction = solver.CorrectOnce(discretisation.CreateForm(Sample(guess)), guess.Unknowns);
        return new FlowCorrection(guess, guess.With(correction.Result), correction.Energy)
        {
            Samples = () => SampleAll(guess).Viscosity,
            FactorStaleness = () => Staleness,
            MayBeNonlinear = samples.MayBeNonlinear,
        };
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

    /// <summary>Returns whether the matrix was definite. Without Newton's terms it must be.</summary>
    private bool TryFactorise(Coefficients coefficients)
    {
        try
        {
            solver.Factorise(discretisation.CreateMatrixForm(coefficients));
            return true;
        }
        catch (FactorisationException exception) when (discretisation is RipgDiscretisation)
        {
            if (coefficients.Law.Newton > 0)
                return false;
            var contrast = TensorPrimitives.Max(samples.Values) / TensorPrimitives.Min(samples.Values);
            throw new FactorisationException(
                exception.Message
                    + " Likely causes: δ is too small (the bound rule needs at most √2), "
                    + "or the viscosity jumps inside cells (refine, fit the mesh, or average it over cells), "
                    + Invariant(
                        $"or its contrast, here {contrast:0.#e+0}, is too large for double precision (limit it)."
                    ),
                exception
            );
        }
    }

    /// <summary>
    /// Unlike a guess, it keeps the samples of the same viscosity, unless they depend on the flow.
    /// </summary>
    internal StokesSolution AsFlow(Field unknowns, Viscosity viscosity, Func<MeshPoint, Vector2D>? force) =>
        new(discretisation, solver.Constrain(unknowns), viscosity, force, isWriter: problem.Solver.Processes.Rank == 0);

    /// <summary>The coefficients on the cells that this process assembles.</summary>
    private Coefficients Sample(StokesSolution state)
    {
        var coefficients = state.Sample(samples);
        factorised.Compare(samples);
        return coefficients;
    }

    private Coefficients SampleAll(StokesSolution state) => state.Sample(samples.IsShared ? null : samples);
}
