namespace Geodynamics;

/// <summary>
/// The search for a steady state on one mesh. It first iterates, which is quick but may wander or land on unstable
/// conduction. If so, it goes on by pseudo-transient continuation, which leads towards a stable state.
/// </summary>
internal sealed class SteadySearch(SteadyStep step, double tolerance, int maximumIterations, Action<double> report)
{
    // Full Picard steps swing where the temperature drives the flow, which lags it.
    private const double Damping = 0.5;

    // The iterations that the first attempt gets.
    private const int FirstAttempt = 150;

    // A step of the continuation costs about so many of them, and counts as many towards the limit.
    private const int IterationsPerNewtonStep = 5;

    private readonly List<double> changes = [];
    private ArithmeticException? firstFailure;
    private int spent;

    /// <summary>Finds a steady state that is not unstable conduction, with its flow's residual.</summary>
    /// <param name="start">The first guess.</param>
    /// <param name="first">Picard for a rough guess, and Newton for a close one.</param>
    /// <param name="correction">A coarser mesh that speeds up the first attempt, if there is one.</param>
    public (Snapshot State, double FlowResidual) Find(
        Snapshot start,
        Linearisation first,
        CoarseCorrection? correction = null
    )
    {
        var found = TryIterate(start, first, correction) ?? ContinueInPseudoTime(start);
        while (true)
        {
            var residual = step.Equations.Momentum.LatestResidual;
            if (ConductiveInstability.Disturb(step, found) is not { } disturbed)
                return (found, residual);
            found = ContinueInPseudoTime(disturbed);
        }
    }

    private void Record(double change, int cost)
    {
        spent += cost;
        changes.Add(change);
        report(change);
    }

    private Snapshot? TryIterate(Snapshot start, Linearisation first, CoarseCorrection? correction)
    {
        var test = new ConvergenceTest(tolerance);
        var iteration = new MixedFixedPoint(Step, test)
        {
            MaximumIterations = Math.Min(FirstAttempt, maximumIterations),
            Damping = step.Equations.IsBuoyant ? Damping : 1,
            SmallestScales = [.. start.Names.Select(name => step.SmallestScale(name, start))],
            Report = change => Record(change, cost: 1),
        };
        try
        {
            return start.With(iteration.Run(start.Fields, first));
        }
        catch (ArithmeticException exception) when (changes.Count > 0)
        {
            firstFailure = exception;
            return null;
        }

        Iterate Step(IReadOnlyList<Field> fields, Linearisation linearisation)
        {
            var state = start.With(fields);
            var (next, defects) = step.Take(state, linearisation);
            defects[0] = defects[0] with { ResidualLimit = EquationSolver.ToleranceMargin * tolerance };

            // Picard steps are taken far from the solution, where the coarse mesh's derivative does not hold.
            var isCorrected = correction is not null && linearisation != Linearisation.Picard;
            return new Iterate((isCorrected ? correction!.Apply(state, next, tolerance) : next).Fields, defects);
        }
    }

    private Snapshot ContinueInPseudoTime(Snapshot start)
    {
        if (spent >= maximumIterations)
            throw NotFound(failure: null);

        var equations = step.Equations;
        var steps = (maximumIterations - spent + IterationsPerNewtonStep - 1) / IterationsPerNewtonStep;
        var newton = new DampedNewton(new ConvergenceTest(tolerance), steps, SteadyNewtonStep.MostHalvings, change =>
            Record(change, IterationsPerNewtonStep)
        );
        try
        {
            var balanced = FlowSolve.FromAfar(equations, equations.Recast(start)).State;
            return newton.Solve(balanced, new PseudoTransient(equations).Linearise);
        }
        catch (ConvergenceException exception)
        {
            // Time itself leads to where that law fails.
            if (MaterialLaws.IsBadValue(exception.InnerException))
                throw exception.InnerException!;
            throw NotFound(exception);
        }
    }

    private ConvergenceException NotFound(ConvergenceException? failure) =>
        new(
            Invariant($"No steady state was found in {changes.Count} iterations. The flow may not settle, ")
                + "which Evolve would show, or the mesh may be too coarse. "
                + (
                    (firstFailure as ConvergenceException)?.Cause
                    ?? $"The iteration diverged, or a law is wrong. {firstFailure?.Message}"
                )
                + $" {failure?.Cause}".TrimEnd(),
            changes,
            firstFailure is ConvergenceException ? firstFailure.InnerException : firstFailure
        );
}
