namespace Geodynamics;

/// <summary>Finds a steady state on ever finer meshes, each from the last one's solution.</summary>
internal sealed class SteadyDriver(ConvectionModel model, SteadyOptions options, IProgress<SteadyProgress>? progress, CancellationToken cancellationToken)
{
    // A coarser mesh than this seldom resolves the flow well enough to pick the right branch.
    private const int SmallestMeshToCoarsen = 1500;

    // A coarse solution differs from the next by more than this anyway.
    private const double CoarseTolerance = 1e-4;

    // A larger mesh may not fit, and should be refused before any coarse one is solved.
    private const int LargestMeshToOverlap = 600_000;

    // The coarse meshes go on serving the finer ones, the coarsest first.
    private readonly List<CoupledSolvers> coarseSolvers = [];
    private readonly List<CoarseCorrection> corrections = [];
    private CoupledSolvers? finest;
    private volatile bool isRefused;
    private int iterations;

    public ConvectionState Solve()
    {
        if (model.Tracers is not null)
            throw new InvalidOperationException("Tracers have no steady state. Solve a copy of the model without them, and evolve from that.");

        // A coarser mesh lacks the symmetries of this one, and in an endless layer would shift or change the pattern.
        var startsCoarse = options.Start is null && model.Mesh.Cells.Count >= SmallestMeshToCoarsen && !new Layer(model).IsEndless;
        try
        {
            var guess = startsCoarse ? PrepareAndGuess() : options.Start;
            return Solve(finest ??= Prepare(model), guess, options.Tolerance);
        }
        finally
        {
            finest?.Dispose();
            coarseSolvers.ForEach(solvers => solvers.Dispose());
        }
    }

    private static CoupledSolvers Prepare(ConvectionModel model)
    {
        var solvers = new CoupledSolvers(model);
        solvers.Equation.RequireAnchor();
        return solvers;
    }

    /// <summary>
    /// The initial temperature, at rest. A power law is rigid at rest, and the perturbation would die before the flow woke,
    /// so there the flow first grows to its size.
    /// </summary>
    private static Field[] ColdStart(CoupledSolvers solvers)
    {
        var (material, flow) = (solvers.Material(solvers.InitialTemperature()), Field.Zero(solvers.Stokes.Space));
        for (var step = 0; step < 100 && solvers.Model.Viscosity is not null; step++)
        {
            var next = solvers.Stokes.Improve(solvers.Flow(flow, material), Linearisation.Picard).Unknowns;
            if (step == 0 ? next.Size() > 1e-3 : next.Size() <= 1.1 * flow.Size())
                break;
            flow = next;
        }

        return [material.Temperature, flow];
    }

    /// <summary>The coarse solves cannot keep all threads busy, so the finest mesh is analysed meanwhile, if the solver allows that.</summary>
    private ConvectionState? PrepareAndGuess()
    {
        var guess = default(ConvectionState);
        if (model.Solver == LinearSolver.Managed && model.Mesh.Cells.Count <= LargestMeshToOverlap)
        {
            Parallelism.Invoke(PrepareFinest, () => guess = Guess(model.Mesh));
            return guess;
        }

        PrepareFinest();
        return Guess(model.Mesh);
    }

    private void PrepareFinest()
    {
        try
        {
            finest = Prepare(model);
            if (model.Solver == LinearSolver.Managed)
                finest.Analyse();
        }
        catch
        {
            isRefused = true;
            throw;
        }
    }

    /// <summary>The solution on a coarser mesh, if there is one.</summary>
    private ConvectionState? Guess(Mesh mesh)
    {
        if (mesh.Cells.Count < SmallestMeshToCoarsen || mesh.Coarsen() is not { } coarse)
            return null;
        var guess = Guess(coarse);

        // Given a fair guess, the mesh before the last costs more than the few iterations that it saves.
        if (isRefused || (mesh == model.Mesh && guess?.Model.Mesh.Cells.Count >= SmallestMeshToCoarsen))
            return guess;
        try
        {
            coarseSolvers.Add(Prepare(model with { Mesh = coarse }));
            var state = Solve(coarseSolvers[^1], guess, Math.Max(options.Tolerance, CoarseTolerance));
            corrections.Add(new(coarseSolvers[^1], [state.Temperature, state.Flow.Unknowns]));
            return state;
        }
        catch (Exception exception) when (exception is ArithmeticException or ArgumentException)
        {
            // The mesh may be too coarse, or the model's functions may fit its own mesh alone. A real fault will show again there.
            return guess;
        }
    }

    private ConvectionState Solve(CoupledSolvers solvers, ConvectionState? guess, double tolerance)
    {
        var search = new SteadySearch(solvers, tolerance, options.MaximumIterations, Report, cancellationToken);
        var fields = guess is null
            ? search.Find(ColdStart(solvers), Linearisation.Picard)
            : search.Find(
                [solvers.Heat.Constrain(guess.Temperature.TransferTo(solvers.Equation.Space)), solvers.TransferFlow(guess)],
                Linearisation.Newton,
                corrections.FindLast(correction => correction.PaysOn(solvers.Model.Mesh)));
        var material = solvers.Material(solvers.Heat.Constrain(fields[0]));
        var level = new TimeLevel(0, material.Temperature, solvers.Flow(fields[1], material).Unknowns);
        return solvers.State(material, null, History.Begin(level) with { InitialRange = [] });

        void Report(double change) => (model.Solver.Processes.Rank == 0 ? progress : null)?.Report(new(++iterations, solvers.Stokes.Space.DofCount, change));
    }
}
