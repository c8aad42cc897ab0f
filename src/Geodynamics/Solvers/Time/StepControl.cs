namespace Geodynamics;

/// <summary>
/// Proposes the end of a time step from the history alone, so that a resumed run proposes the same. The error of a step
/// of order k grows as its length to the power k + 1, and the length follows from that.
/// </summary>
internal sealed class StepControl(CoupledEquations equations, History history, TimeStepping options)
{
    // A step aims at this share of the length that would just meet the accuracy, so that few are rejected.
    private const double Safety = 0.85;

    // An error that is far too large does not follow its power law, and says little about the right length.
    private const double LargestShrinkage = 0.1;

    // The rounding by which a sum of steps may miss a given time, as a share of one step.
    private const double Rounding = 1e-9;

    private readonly double now = history.Time;

    /// <summary>The end of the first try.</summary>
    public StepTarget Propose()
    {
        var (length, limit) = options.FixedStep is { } constant
            ? (constant, StepLimit.FixedStep)
            : Limits().MinBy(each => each.Length);
        var stop = NextStop();
        var left = stop.Time - now;
        if (double.IsInfinity(Math.Min(length, left)))
            throw new InvalidOperationException(
                "Nothing moves or diffuses, so nothing limits the step. Set an EndTime or a MaximumStep."
            );
        if (left <= length * (1 + Rounding))
            return left < length * (1 - Rounding) ? stop : stop with { Limit = limit };

        // Two even steps avoid a tiny last one.
        return left < 2 * length * (1 - Rounding)
            ? new StepTarget(now + left / 2, stop.Limit)
            : new StepTarget(now + length, limit);
    }

    /// <summary>The end of the next try, after one of some order has had too large an error.</summary>
    public StepTarget Shorten(StepTarget rejected, int order, double error)
    {
        var factor = double.MaxNumber(Factor(order, error), LargestShrinkage);
        return new StepTarget(now + factor * (rejected.Time - now), StepLimit.Accuracy);
    }

    /// <summary>The longest step in which the flow of a state crosses the allowed share of a cell.</summary>
    public double CourantStep(Snapshot state) => options.Courant / CrossingRate(state.Velocity);

    /// <summary>The backward differences of an order stay zero-stable while steps grow by this factor.</summary>
    private static double LargestGrowth(int order) => order == StepFormula.HighestOrder ? 1.5 : 2;

    private double Factor(int order, double error) => Safety * Math.Pow(options.Accuracy / error, 1.0 / (order + 1));

    private IEnumerable<(double Length, StepLimit Limit)> Limits()
    {
        var table = equations.Tabulate(history.Present);
        yield return (options.MaximumStep, StepLimit.MaximumStep);
        yield return (CourantStep(history.Present), StepLimit.Courant);

        // A run that has settled would otherwise lengthen its steps until the time overflows.
        yield return (table.DiffusionTime / options.Tolerance, StepLimit.Growth);
        if (history.Forecast is not { } forecast)
        {
            yield return (FirstGuess(table), StepLimit.Growth);
            yield break;
        }

        yield return (LargestGrowth(forecast.Order) * forecast.Length, StepLimit.Growth);
        if (!history.Restarts)
            yield return (Factor(forecast.Order, forecast.Error) * forecast.Length, StepLimit.Accuracy);
    }

    /// <summary>
    /// A start is of first order, so its error is the square of its share of the time in which heat passes from node to
    /// node, or an instability grows. The guess is checked like any step. An older checkpoint has earlier steps instead.
    /// </summary>
    private double FirstGuess(MaterialTable table)
    {
        if (history.Levels.Length > 1)
            return history.Span / (history.Levels.Length - 1);

        var speed = equations.Domain.Speed(history.Present.Flow, aboutMean: true);
        var growthTime = 1 / equations.Momentum.GrowthRate(table, speed);
        var diffusionTime = equations.AdvectedIn(history.Present) is []
            ? double.PositiveInfinity
            : table.DiffusionTime / equations.Heat.Space.DofCount;
        return Math.Sqrt(options.Accuracy) * Math.Min(diffusionTime, growthTime);
    }

    /// <summary>The next event, or else the end. Times that differ by their rounding alone are the same.</summary>
    private StepTarget NextStop()
    {
        var end = options.EndTime;
        var next = options.Events.FirstOrDefault(time => time > now + StepTarget.Apart(now), double.NaN);
        return next + StepTarget.Apart(next) < end
            ? new StepTarget(next, StepLimit.Event, IsEvent: true)
            : new StepTarget(end, StepLimit.EndTime, IsEvent: next - StepTarget.Apart(next) <= end);
    }

    /// <summary>
    /// The fastest change of a barycentric coordinate along a velocity, which sees a thin cell as thin only across.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double CrossingRate(MeshPoint point, Vector2D velocity)
    {
        var (alongXi, alongEta) = point.Sampler.Jacobian(point.Index).Inverse * velocity;
        return Math.Max(Math.Abs(alongXi + alongEta), Math.Max(Math.Abs(alongXi), Math.Abs(alongEta)));
    }

    /// <summary>The same anywhere in a mesh.</summary>
    public static double CrossingRate(VectorField velocity)
    {
        var rates = new double[velocity.Mesh.Cells.Count];
        velocity.Mesh.ForEachPoint(
            Quadrature.OnTriangle(2).Points,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (point) => rates[point.Cell] = Math.Max(rates[point.Cell], CrossingRate(point, velocity.Value(point)))
        );
        return Vectors.LargestMagnitude(rates);
    }
}
