namespace Geodynamics;

/// <summary>Finds a steady state on ever finer meshes, each from the last one's solution.</summary>
/// <param name="layer">The finest mesh.</param>
/// <param name="discretise">Makes the model's equations on any mesh.</param>
/// <param name="tolerance">The relative change at which to stop.</param>
/// <param name="maximumIterations">The limit on each mesh.</param>
/// <param name="progress">Is told of each iteration, on the calling thread.</param>
internal sealed class SteadyDriver(
    Layer layer,
    Func<Mesh, CoupledEquations> discretise,
    double tolerance,
    int maximumIterations,
    IProgress<SteadyProgress>? progress
) : IDisposable
{
    // A coarser mesh than this seldom resolves the flow well enough to pick the right branch.
    private const int SmallestMeshToCoarsen = 1500;

    // A coarse solution differs from the next by more than this anyway.
    private const double CoarseTolerance = 1e-4;

    // A larger mesh may not fit, and should be refused before any coarse one is solved.
    private const int LargestMeshToOverlap = 600_000;

    // A first flow with a smaller Péclet number is asleep. It has woken once a step no longer multiplies it by this
    // much.
    private const double SleepingFlow = 1e-3;
    private const double WakingGrowth = 1.1;
    private const int MostWakingSteps = 100;

    // The coarse meshes go on serving the finer ones, the coarsest first.
    private readonly List<SteadyStep> coarseSteps = [];
    private readonly List<CoarseCorrection> corrections = [];
    private SteadyStep? finest;
    private volatile bool isRefused;
    private int iterations;

    /// <summary>Whether the linear solver can analyse one pattern while it solves with another.</summary>
    public bool AnalysesAhead { get; init; }

    /// <summary>The equations on the finest mesh, and their steady state.</summary>
    /// <param name="start">A state of any model on any mesh, or null to start from the initial fields.</param>
    public (CoupledEquations Equations, Snapshot State) Solve(Snapshot? start)
    {
        // A coarser mesh lacks the symmetries of this one, and in an endless layer would shift or change the pattern.
        var startsCoarse = start is null && layer.Mesh.Cells.Count >= SmallestMeshToCoarsen && !layer.IsEndless;
        var guess = startsCoarse ? PrepareAndGuess() : start;
        finest ??= Prepare(layer.Mesh);
        return (finest.Equations, ResolveWeakFlow(finest, Solve(finest, guess, tolerance)));
    }

    /// <summary>The same by Newton's method alone, on the finest mesh.</summary>
    public (CoupledEquations Equations, Snapshot State) SolveByNewton(Snapshot? start)
    {
        finest = Prepare(layer.Mesh);
        var equations = finest.Equations;
        var guess = start is null
            ? RunStart.Initial(equations, tracers: null).Present
            : equations.Adopt(start, time: 0, CompositionFields.None);
        var changes = new List<double>();
        var found = NewtonSearch.Run(equations, guess, tolerance, maximumIterations, change =>
        {
            changes.Add(change);
            progress?.Report(new SteadyProgress(changes.Count, equations.Momentum.Space.DofCount, change));
        });
        return (
            equations,
            found
                ?? throw new ConvergenceException(
                    "Newton's method found no steady state from this start. Give a closer one, or follow a branch "
                        + "to it.",
                    changes
                )
        );
    }

    /// <summary>
    /// The solution on a mesh that is coarse enough to speed up the work on the finest, if there is one.
    /// </summary>
    public LinearisedState? LineariseCoarse() =>
        corrections.FindLast(candidate => candidate.PaysOn(layer.Mesh))?.Linearise();

    public void Dispose()
    {
        finest?.Dispose();
        coarseSteps.ForEach(step => step.Dispose());
    }

    /// <summary>
    /// The initial fields, at rest. A power law is rigid at rest, and the perturbation would die before the flow woke,
    /// so there the flow first grows to its size.
    /// </summary>
    private static Snapshot ColdStart(SteadyStep step)
    {
        var equations = step.Equations;
        var state = equations.Snapshot(time: 0, equation => equation.Initial(), CompositionFields.None);
        for (var count = 0; count < MostWakingSteps && equations.Laws.Viscosity is not null; count++)
        {
            var next = step.CorrectFlow(state, Linearisation.Picard);
            var size = step.Peclet(next);
            var isAwake = count == 0 ? size > SleepingFlow : size <= WakingGrowth * step.Peclet(state);
            if (isAwake)
                break;
            state = next;
        }

        return state;
    }

    /// <summary>
    /// The search stops once a weak flow no longer matters to the heat, but the user may still want that flow.
    /// </summary>
    private static Snapshot ResolveWeakFlow(SteadyStep step, Snapshot state) =>
        step.Peclet(state) < SteadyStep.WeakFlow
            ? state.With(FieldName.Flow, step.Equations.Momentum.Solve(step.Equations.Tabulate(state)))
            : state;

    private SteadyStep Prepare(Mesh mesh)
    {
        var equations = discretise(mesh);
        equations.Heat.Boundary.RequireAnchor();
        return new SteadyStep(equations);
    }

    /// <summary>
    /// The coarse solves cannot keep all threads busy, so the finest mesh is analysed meanwhile, if the solver allows
    /// that.
    /// </summary>
    private Snapshot? PrepareAndGuess()
    {
        Snapshot? guess = null;
        if (AnalysesAhead && layer.Mesh.Cells.Count <= LargestMeshToOverlap)
        {
            Parallelism.Invoke(PrepareFinest, () => guess = Guess(layer.Mesh));
            return guess;
        }

        PrepareFinest();
        return Guess(layer.Mesh);
    }

    private void PrepareFinest()
    {
        try
        {
            finest = Prepare(layer.Mesh);
            if (!AnalysesAhead)
                return;
            finest.Equations.Momentum.Analyse();
            foreach (var equation in finest.Equations.Carried)
                equation.Analyse();
        }
        catch
        {
            isRefused = true;
            throw;
        }
    }

    /// <summary>The solution on a coarser mesh, if there is one.</summary>
    private Snapshot? Guess(Mesh mesh)
    {
        if (mesh.Cells.Count < SmallestMeshToCoarsen || mesh.Coarsen() is not { } coarse)
            return null;
        var guess = Guess(coarse);

        // Given a fair guess, the mesh before the last costs more than the few iterations that it saves.
        var isFair = guess?.Temperature.Space.Mesh.Cells.Count >= SmallestMeshToCoarsen;
        if (isRefused || (mesh == layer.Mesh && isFair))
            return guess;
        try
        {
            var step = Prepare(coarse);
            coarseSteps.Add(step);
            var state = Solve(step, guess, Math.Max(tolerance, CoarseTolerance));
            if (step.Equations.Pressure is null)
                corrections.Add(new CoarseCorrection(step, state));
            return state;
        }
        catch (Exception exception) when (exception is ArithmeticException or ArgumentException)
        {
            // The mesh may be too coarse, or the model's functions may fit its own mesh alone. A real fault will show
            // again there.
            return guess;
        }
    }

    private Snapshot Solve(SteadyStep step, Snapshot? guess, double ownTolerance)
    {
        var equations = step.Equations;
        var search = new SteadySearch(step, ownTolerance, maximumIterations, Report);
        var correction = corrections.FindLast(candidate => candidate.PaysOn(equations.Layer.Mesh));
        var found = guess is null
            ? search.Find(ColdStart(step), Linearisation.Picard)
            : search.Find(equations.Adopt(guess, time: 0, CompositionFields.None), Linearisation.Newton, correction);

        // A coarse correction leaves the fixed values a little off.
        return equations.Adopt(found, time: 0, CompositionFields.None);

        void Report(double change) =>
            progress?.Report(new SteadyProgress(++iterations, equations.Momentum.Space.DofCount, change));
    }
}
