namespace Geodynamics;

/// <summary>
/// The search for a steady state on one mesh. It iterates, which is quick but may wander or land on unstable
/// conduction. Then it steps in pseudo-time, which leads towards a stable state, and lets the iteration finish what
/// time would do slowly.
/// </summary>
internal sealed class SteadySearch(SteadyStep step, double tolerance, int maximumIterations, Action<double> report)
    : IProgress<double>
{
    // Full Picard steps swing where the temperature drives the flow, which lags it.
    private const double Damping = 0.5;

    // The iterations that an attempt gets: the better its start, the sooner it must succeed.
    private const int StepsFromColdStart = 150;
    private const int StepsFromGuess = 60;
    private const int StepsAfterMarch = 40;
    private const int StepsWithCorrection = 30;
    private const int StepsAfterStride = 20;
    private const int StepsOfNewton = 10;

    // A round of pseudo-time, and the share by which each step of the first round may change the temperature.
    private const int StepsOfMarch = 40;
    private const double FirstMarchChange = 0.1;

    // A failure at a temperature that has grown this much is the fault of that growth, and not of a law.
    private const double RunawayGrowth = 100;

    // A temperature that has grown this much hides its boundary values in round-off, so that any change looks small.
    private const double AbsorbingGrowth = 1e12;

    // An attempt that has come this close is only slow, as under a strong power law, and earns more steps while it
    // gains.
    private const double WorthKeeping = 3e-3;
    private const double GainToPersevere = 0.1;

    // An iteration that stalls below this change has found the pattern, but not yet its place.
    private const double SlowDrift = 1e-4;
    private const int MostStrides = 30;

    private readonly List<double> changes = [];
    private Snapshot? latest;
    private Snapshot? best;
    private double bestChange;

    // Why an attempt last failed, other than by running out of steps, in case the search does too.
    private Exception? setback;

    /// <summary>Finds a steady state that is not unstable conduction.</summary>
    /// <param name="start">The first guess.</param>
    /// <param name="first">Picard for a rough guess, and Newton for a close one.</param>
    /// <param name="correction">A coarser mesh that speeds up the first attempt, if there is one.</param>
    public Snapshot Find(Snapshot start, Linearisation first, CoarseCorrection? correction = null)
    {
        var found = correction is null ? null : TryIterate(start, first, StepsWithCorrection, correction);
        var isClose = correction is not null && bestChange < WorthKeeping;
        found ??= TryIterate(
            isClose ? best! : start,
            first,
            first == Linearisation.Picard ? StepsFromColdStart : StepsFromGuess
        )
            ?? FinishByNewton()
            ?? Persevere()
            ?? FollowDrift();
        var march = new PseudoTime(step, start);
        var hasDisturbed = false;
        for (var round = 1; ; round++)
        {
            if (found is not null)
            {
                RequireBounded(found, start);
                if (ConductiveInstability.Disturb(step, found) is not { } disturbed)
                    return found;

                // If the iteration falls back on conduction later, it is because the march has not yet gone far enough.
                march = hasDisturbed ? march : new PseudoTime(step, disturbed);
                hasDisturbed = true;
            }

            // Each round follows time more faithfully than the last.
            for (var count = 0; count < StepsOfMarch; count++)
                Record(Advance(march, target: FirstMarchChange / Math.Sqrt(round), start));
            found = TryIterate(march.State, Linearisation.Newton, StepsAfterMarch) ?? FollowDrift();
        }
    }

    void IProgress<double>.Report(double value)
    {
        if (value < bestChange)
        {
            best = latest;
            bestChange = value;
        }

        Record(value);
    }

    private void Record(double change)
    {
        changes.Add(change);
        report(change);

        // The last iteration may still meet the tolerance, and one more confirm that.
        if (changes.Count < maximumIterations || (change < tolerance && changes.Count - 1 <= maximumIterations))
            return;
        throw new ConvergenceException(
            Invariant($"No steady state was found in {changes.Count} iterations. The flow may not settle, ")
                + "which Evolve would show, or the mesh may be too coarse."
                + (setback is null ? "" : $" On the way, a step failed: {setback.Message}"),
            changes,
            setback
        );
    }

    private void RequireBounded(Snapshot found, Snapshot start)
    {
        var size = found.Temperature.Size();
        if (size > AbsorbingGrowth * start.Temperature.Size() && start.Temperature.Size() > 0)
            throw new ConvergenceException(
                Invariant($"No steady state was found: the search diverged, to a temperature of {size:G3}. ")
                    + "The mesh may be too coarse.",
                changes
            );
    }

    private double Advance(PseudoTime march, double target, Snapshot start)
    {
        try
        {
            return march.Advance(target);
        }
        catch (ArithmeticException exception)
            when (march.State.Temperature.Size() > RunawayGrowth * start.Temperature.Size())
        {
            throw new ConvergenceException(
                "No steady state was found: the search diverged, "
                    + Invariant($"to a temperature of {march.State.Temperature.Size():G3}. {exception.Message}"),
                changes,
                exception
            );
        }
    }

    private Snapshot? TryIterate(Snapshot start, Linearisation first, int limit, CoarseCorrection? correction = null)
    {
        best = start;
        bestChange = double.PositiveInfinity;
        var iteration = new NonlinearIteration(Step)
        {
            Tolerance = tolerance,
            MaximumIterations = limit,
            Damping = step.Equations.Laws.ExcessDensity is null ? 1 : Damping,
            SmallestScales = [.. start.Names.Select(name => step.SmallestScale(name, start))],
            Measure = (before, after) => step.Change(start.With(before), start.With(after)),
            TrustsOldFactors = step.Policy.TrustsAllFactors,
            Progress = this,
        };
        try
        {
            return start.With(iteration.Run(start.Fields, first));
        }
        catch (ArithmeticException exception) when (changes.Count > 0 && changes.Count < maximumIterations)
        {
            setback = (exception is ConvergenceException ? exception.InnerException : exception) ?? setback;
            return null;
        }

        IReadOnlyList<Field> Step(IReadOnlyList<Field> fields, Linearisation linearisation)
        {
            var state = start.With(fields);
            latest = step.Take(state, linearisation);

            // Picard steps are taken far from the solution, where the coarse mesh's derivative does not hold.
            var isCorrected = correction is not null && linearisation != Linearisation.Picard;
            return (isCorrected ? correction!.Apply(state, latest, tolerance) : latest).Fields;
        }
    }

    /// <summary>
    /// Mixing is the quicker while it gains. Where it has stalled close by, the exact Jacobian takes over.
    /// </summary>
    private Snapshot? FinishByNewton()
    {
        if (bestChange >= WorthKeeping || step.Equations.Layer.IsEndless || step.Equations.Pressure is not null)
            return null;
        try
        {
            var start = step.Equations.Recast(best!);
            return NewtonSearch.Run(step.Equations, start, tolerance, StepsOfNewton, Record);
        }
        catch (ArithmeticException exception) when (changes.Count < maximumIterations)
        {
            setback = exception;
            return null;
        }
    }

    /// <summary>Goes on from the best iterate of an attempt that ran out of steps, for as long as each try gains.
    /// </summary>
    private Snapshot? Persevere()
    {
        for (var before = WorthKeeping; bestChange < before && !step.Equations.Layer.IsEndless; )
        {
            before = GainToPersevere * bestChange;
            if (TryIterate(best!, Linearisation.Newton, StepsAfterMarch) is { } found)
                return found;
        }
        return null;
    }

    private Snapshot? FollowDrift()
    {
        var follower = new DriftFollower(step);
        for (
            var count = 0;
            count < MostStrides && bestChange < SlowDrift && follower.Stride(best!) is { } ahead;
            count++
        )
        {
            if (TryIterate(ahead, Linearisation.Newton, StepsAfterStride) is { } found)
                return found;
        }

        return null;
    }
}
