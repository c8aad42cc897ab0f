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
    public (CoupledEquations Equations, History State) Solve(Snapshot? start)
    {
        // A coarser mesh lacks the symmetries of this one, and in an endless layer would shift or change the pattern.
        var startsCoarse = start is null && layer.Mesh.Cells.Count >= SmallestMeshToCoarsen && !layer.IsEndless;
        var guess = startsCoarse ? PrepareAndGuess() : start;
        finest ??= Prepare(layer.Mesh);
        var (state, residual) = Solve(finest, guess, tolerance);

        // The search stops once a weak flow no longer matters to the heat, but the user may still want that flow.
        if (finest.HasWeakFlow(state) && finest.Equations.Domain.Kinematic is null)
            (state, residual) = FlowSolve.Solve(finest.Equations, state);
        return (finest.Equations, new History([state], tolerance) { FlowResidual = residual });
    }

    /// <summary>The same by Newton's method alone, on the finest mesh.</summary>
    public (CoupledEquations Equations, History State) SolveByNewton(Snapshot? start)
    {
        finest = Prepare(layer.Mesh);
        var equations = finest.Equations;
        var guess = start is null
            ? RunStart.WithFlow(equations, RunStart.Initial(equations, new PartStates())).Present
            : Anchored(equations, equations.Adopt(start, time: 0, CompositionFields.None));
        equations.RequireAnchors(guess);
        var newton = new DampedNewton(
            new ConvergenceTest(FieldExchange.Tolerance(equations, guess, storage: 0, tolerance)),
            maximumIterations,
            SteadyNewtonStep.MostHalvings,
            change => Report(equations, change)
        );
        var found = newton.Solve(guess, state => new SteadyNewtonStep(new SteadyJacobian(equations, state)));
        return (equations, new History([found], tolerance) { FlowResidual = equations.Momentum.LatestResidual });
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
    /// so a weak flow is first solved in full.
    /// </summary>
    private static Snapshot ColdStart(SteadyStep step)
    {
        var equations = step.Equations;
        var state = equations.Snapshot(time: 0, equation => equation.Initial(), CompositionFields.None);
        new MaterialTable(equations.Laws, equations.Layer, state).ProbeLaws();
        if (equations.Scalars is not null)
            state = RunStart.WithFlow(equations, new History([state], double.PositiveInfinity)).Present;
        if (equations.Fields.Length > 0)
            return Anchored(equations, state);
        if (equations.Laws.Viscosity is null)
            return state;

        var (flow, _) = equations.Momentum.Correct(
            equations.Tabulate(state),
            TimeDerivative.Steady,
            Linearisation.Picard
        );
        return step.HasWeakFlow(state.With(FieldName.Flow, flow)) ? FlowSolve.FromAfar(equations, state).State : state;
    }

    /// <summary>Whether a field that does not diffuse has a steady state depends on the flow, so that is solved first.</summary>
    private static Snapshot Anchored(CoupledEquations equations, Snapshot guess)
    {
        if (equations.Fields.Length == 0)
            return guess;
        var flowing = FlowSolve.FromAfar(equations, guess).State;
        equations.RequireAnchors(flowing);
        return flowing;
    }

    private void Report(CoupledEquations equations, double change) =>
        progress?.Report(new SteadyProgress(++iterations, equations.Momentum.Space.DofCount, change));

    private SteadyStep Prepare(Mesh mesh)
    {
        var equations = discretise(mesh);
        if (!equations.Heat.IsAbsent)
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
            foreach (var equation in AnalysesAhead ? finest.Equations.All.Reverse() : [])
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
            var (state, _) = Solve(step, guess, Math.Max(tolerance, CoarseTolerance));
            if (step.Equations is { Pressure: null, IsThermal: true, Domain.Kinematic: null })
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

    private (Snapshot State, double FlowResidual) Solve(SteadyStep step, Snapshot? guess, double ownTolerance)
    {
        var equations = step.Equations;
        var correction = guess is null
            ? null
            : corrections.FindLast(candidate => candidate.PaysOn(equations.Layer.Mesh));
        var start = guess is null
            ? ColdStart(step)
            : Anchored(equations, equations.Adopt(guess, time: 0, CompositionFields.None));
        var asked = Tightened(start);
        var (found, residual) = Search()
            .Find(start, guess is null ? Linearisation.Picard : Linearisation.Newton, correction);

        // An exchange may grow stiff on the way.
        if (Tightened(found) is var needed && needed < asked / 2)
        {
            asked = needed;
            (found, residual) = Search().Find(found, Linearisation.Newton);
        }

        // A coarse correction leaves the fixed values a little off.
        return (equations.Adopt(found, time: 0, CompositionFields.None), residual);

        double Tightened(Snapshot state) => FieldExchange.Tolerance(equations, state, storage: 0, ownTolerance);
        SteadySearch Search() => new(step, asked, maximumIterations, change => Report(equations, change));
    }
}
