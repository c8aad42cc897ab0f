namespace StreamFunction;

/// <summary>
/// A problem's mesh, boundary conditions and method, prepared for many solves with changing viscosity and force, as a
/// coupled model needs. It also gives the weak form on its own. Use it from one thread at a time.
/// </summary>
public sealed class StokesSolver : IDisposable
{
    private readonly StokesProblem problem;
    private readonly Discretisation discretisation;
    private readonly FormSolver solver;
    private readonly ViscositySamples samples;
    private Viscosity? factorised;

    /// <summary>Checks the boundary conditions and numbers the unknowns.</summary>
    /// <exception cref="ArgumentException">The boundary conditions are incomplete or inconsistent.</exception>
    public StokesSolver(StokesProblem problem)
    {
        (this.problem, discretisation) = (problem, problem.Method.Discretise(problem.Mesh, problem.Boundaries, problem.Fluxes));
        Constraints = discretisation.CreateConstraints();
        solver = new(Space, Constraints, problem.Solver);
        samples = new(problem.Mesh, discretisation.QuadratureDegree);
    }

    /// <summary>The space of the unknowns: the stream function, or for Taylor–Hood (u_x, u_y, P).</summary>
    public FunctionSpace Space => discretisation.Space;

    /// <summary>What the boundary conditions ask of the unknowns.</summary>
    public Constraints Constraints { get; }

    /// <summary>The problem's bilinear form and load, for an <see cref="Assembler"/>. A nonlinear viscosity is taken at rest.</summary>
    public Form CreateForm() => discretisation.CreateForm(Guess(Field.Zero(Space), problem.Viscosity, problem.Force).Sample());

    /// <summary>The problem's weights and penalty at each quadrature point of a facet, in order along it.</summary>
    /// <exception cref="InvalidOperationException">The method is not <see cref="Ripg"/>.</exception>
    public IReadOnlyList<FacetPenalty> Penalties(int facet)
    {
        var method = discretisation as RipgDiscretisation ?? throw new InvalidOperationException("Only the C0-RIPG method has a penalty.");
        var (terms, found) = (method.Terms(Sample(Guess(Field.Zero(Space), problem.Viscosity, null))), new FacetPenalty[samples.PointsPerSide]);
        problem.Mesh.Integrate([facet], samples.QuadratureDegree, point => (found[point.Here.Index] = terms.Penalty(point)).Beta);
        return found;
    }

    /// <summary>Takes unknowns as a flow with the given viscosity and force, without solving.</summary>
    /// <param name="unknowns">A field in <see cref="Space"/>. Its constrained dofs are set first.</param>
    /// <param name="viscosity">The viscosity, in place of the problem's.</param>
    /// <param name="force">The body force, in place of the problem's, or null for none.</param>
    public StokesSolution Guess(Field unknowns, Viscosity viscosity, Func<MeshPoint, Vector2D>? force) =>
        new(discretisation, solver.Constrain(unknowns), viscosity, force, isWriter: problem.Solver.Processes.Rank == 0);

    /// <summary>One step of defect correction, for a <see cref="NonlinearIteration"/>. The result has not converged.</summary>
    /// <param name="guess">A flow from this solver.</param>
    /// <param name="linearisation">Whether to factorise at the guess first. A viscosity that is the same object as before, and linear, keeps its factors.</param>
    public StokesSolution Improve(StokesSolution guess, Linearisation linearisation)
    {
        Factorise(guess, linearisation);
        return guess.With(solver.Correct(discretisation.CreateForm(Sample(guess)), guess.Unknowns));
    }

    /// <summary>Does the work that depends on the mesh alone, as <see cref="FormSolver.Analyse"/> does.</summary>
    public void Analyse() => solver.Analyse(discretisation.CreateMatrixForm(new(samples, null, discretisation.Velocity(Field.Zero(Space)))));

    /// <summary>Factorises at a flow, as <see cref="Improve"/> does, without taking a step.</summary>
    /// <exception cref="FactorisationException">The matrix is not positive definite.</exception>
    public void Factorise(StokesSolution state, Linearisation linearisation)
    {
        if (linearisation == Linearisation.Previous || (factorised == state.Law && !state.Law.DependsOnStrainRate))
            return;
        factorised = null;

        // Where the fluid yields, the full derivative can outweigh the penalty, so less of it is taken until the matrix is definite.
        double[] shares = linearisation == Linearisation.Newton && state.Law.DependsOnStrainRate ? [0.99, 0.95, 0.7, 0] : [0];
        for (var attempt = 0; factorised is null; attempt++)
        {
            try
            {
                solver.Factorise(discretisation.CreateMatrixForm(Sample(state) with { Force = null, Newton = shares[attempt] }));
                factorised = state.Law;
            }
            catch (FactorisationException exception) when (discretisation is RipgDiscretisation)
            {
                if (attempt == shares.Length - 1)
                {
                    throw new FactorisationException(
                        exception.Message + " Likely causes: δ is too small (the bound rule needs at most √2), "
                        + "or the viscosity jumps inside cells (refine, fit the mesh, or average it over cells).", exception);
                }
            }
        }
    }

    /// <summary>Iterates from a guess to the solution for its viscosity and force, as <see cref="StokesProblem.Solve"/> does from rest.</summary>
    public StokesSolution Solve(StokesSolution guess, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Factorise(guess, Linearisation.Picard);
        var linear = guess.With(solver.Refine(discretisation.CreateForm(Sample(guess)), guess.Unknowns));
        if (!guess.Law.DependsOnStrainRate)
            return linear;
        var iteration = new NonlinearIteration((fields, linearisation) => [Improve(guess.With(fields[0]), linearisation).Unknowns])
        {
            Tolerance = 1e-9,
            MaximumIterations = 500,
            Progress = progress,
        };
        return guess.With(iteration.Run([linear.Unknowns], cancellationToken: cancellationToken)[0]);
    }

    /// <summary>Frees the factors. Solutions stay valid.</summary>
    public void Dispose() => solver.Dispose();

    private Coefficients Sample(StokesSolution state) => state.Sample(samples);
}
