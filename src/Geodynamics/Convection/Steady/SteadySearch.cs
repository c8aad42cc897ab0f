namespace Geodynamics;

/// <summary>The search for a steady state on one mesh. Its fields are the temperature and the unknowns of the flow.</summary>
internal sealed class SteadySearch(CoupledSolvers solvers, double tolerance, int maximumIterations, Action<double> report, CancellationToken cancellationToken)
    : IProgress<double>
{
    // A flow with a smaller stream function carries next to no heat, so its changes count as absolute.
    public const double WeakFlow = 0.1;

    // An iteration that stalls below this change has found the pattern, but not yet its place.
    private const double SlowDrift = 1e-4;

    private readonly List<double> changes = [];
    private IReadOnlyList<Field> latest = [];
    private (IReadOnlyList<Field> Fields, double Change) best;

    public IReadOnlyList<Field> Find(IReadOnlyList<Field> start, Linearisation first, CoarseCorrection? correction = null)
    {
        var found = correction is null ? null : TryIterate(start, first, limit: 30, correction);
        found ??= TryIterate(start, first, limit: first == Linearisation.Picard ? 150 : 60) ?? FollowDrift();
        if (found is not null && Disturb(found) is { } disturbed)
            (start, found) = (disturbed, null);

        // Time leads to a stable state where iteration wanders, and the iteration then finishes what time would do slowly.
        var march = new PseudoTime(solvers, start);
        for (var round = 1; found is null || (round > 1 && Disturb(found) is not null); round++)
        {
            for (var step = 0; step < 40; step++)
                Record(march.Advance(target: 0.1 / Math.Sqrt(round)));
            found = TryIterate(march.Fields, Linearisation.Newton, limit: 40) ?? FollowDrift();
        }

        return found;
    }

    void IProgress<double>.Report(double value)
    {
        best = value < best.Change ? (latest, value) : best;
        Record(value);
    }

    private void Record(double change)
    {
        cancellationToken.ThrowIfCancellationRequested();
        changes.Add(change);
        report(change);
        if (changes.Count >= maximumIterations && !(change < tolerance))
        {
            throw new ConvergenceException(
                Invariant($"No steady state was found in {changes.Count} iterations. ")
                + "The flow may not settle, which Evolve would show, or the mesh may be too coarse.", changes);
        }
    }

    private Field[]? Disturb(IReadOnlyList<Field> fields) => ConductiveInstability.Disturb(solvers, fields, cancellationToken);

    private IReadOnlyList<Field>? TryIterate(IReadOnlyList<Field> start, Linearisation first, int limit, CoarseCorrection? correction = null)
    {
        best = (start, double.PositiveInfinity);
        var iteration = new NonlinearIteration(Step)
        {
            Tolerance = tolerance,
            MaximumIterations = limit,
            Damping = 0.5,
            SmallestScales = [1e-6, WeakFlow],
            Progress = this,
        };
        try
        {
            return iteration.Run(start, first, cancellationToken);
        }
        catch (ArithmeticException) when (changes.Count > 0 && changes.Count < maximumIterations)
        {
            return null;
        }

        IReadOnlyList<Field> Step(IReadOnlyList<Field> fields, Linearisation linearisation)
        {
            latest = solvers.ImproveSteady(fields, linearisation);

            // Picard steps are taken far from the solution, where the coarse mesh's derivative does not hold.
            return correction is null || linearisation == Linearisation.Picard ? latest : correction.Apply(fields, latest, tolerance);
        }
    }

    /// <summary>
    /// In an annulus or a periodic box, only the mesh holds a pattern in place, so it creeps for ever at a rate above the tolerance.
    /// This strides along the creep, settles again, and finds by the secant rule where the creep stops.
    /// </summary>
    private IReadOnlyList<Field>? FollowDrift()
    {
        var (stride, previous) = (0.02, default(Field));
        for (var leg = 0; leg < 30 && best.Change < SlowDrift; leg++)
        {
            var (fields, drift) = (best.Fields, Array.Empty<Field>());
            for (var step = 0; step < 12; step++)
            {
                drift = [.. solvers.ImproveSteady(fields, Linearisation.Previous).Zip(fields, (next, field) => next - field)];
                fields = [.. fields.Zip(drift, (field, change) => field + 0.7 * change)];
            }

            var ratio = previous is null ? 0.5 : drift[0].Dot(previous) / previous.Dot(previous);
            (stride, previous) = (Math.Min(0.06, stride * (ratio < 1 ? Math.Abs(ratio / (1 - ratio)) : 2)), drift[0]);
            var factor = stride * fields[0].Size() / drift[0].Size();
            if (!double.IsFinite(factor))
                break;
            if (TryIterate([.. fields.Zip(drift, (field, change) => field + factor * change)], Linearisation.Newton, limit: 20) is { } found)
                return found;
        }

        return null;
    }
}
