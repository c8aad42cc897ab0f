namespace Geodynamics;

/// <summary>Chooses the length of a time step from the state alone, so that a resumed run chooses the same.</summary>
internal static class StepControl
{
    private const double Growth = 1.3;
    private const double TemperatureCurvature = 5e-3;
    private const double FlowChange = 0.05;

    /// <summary>The stream function that moves material by a millionth of the layer in a step, below which its changes do not matter.</summary>
    public static double NegligibleFlow(double thickness, double step) => 1e-6 * thickness * thickness / step;

    /// <summary>The time of the next state.</summary>
    public static double NextTime(ConvectionState state, double thickness, TimeStepping options)
    {
        var (step, left) = (options.FixedStep ?? Math.Min(Adapt(state, thickness, options.Courant), options.MaximumStep), options.EndTime - state.Time);

        // Two even steps at the end avoid a tiny last one, after which a run could not go on smoothly.
        return left <= step * (1 + 1e-9) ? options.EndTime : state.Time + (left < 2 * step * (1 - 1e-9) ? left / 2 : step);
    }

    private static double Adapt(ConvectionState state, double thickness, double courant)
    {
        var (levels, crossing) = (state.History.Levels, courant / CrossingRate(state.Flow.Velocity));
        if (levels.Length == 1)
            return Math.Min(0.1 * crossing, 1e-4 * thickness * thickness);

        // The flow lags the temperature within a step, so it must not change much in one.
        var last = levels[0].Time - levels[1].Time;
        var factor = FlowChange * Math.Max(levels[0].Flow.Size(), NegligibleFlow(thickness, last)) / (levels[0].Flow - levels[1].Flow).Size();

        // Tracers that hop between cells change the flow however short the step is.
        if (state.Tracers is { Compositions.Count: > 0 })
            factor = Math.Max(factor, Math.Min(1, 0.05 * crossing / last));
        if (levels.Length >= 3)
        {
            var predicted = (state.History with { Levels = levels[1..] }).Extrapolate(level => level.Temperature, state.Time, degree: 1, levels: 2);
            factor = Math.Min(factor, Math.Sqrt(TemperatureCurvature * Math.Max(state.Temperature.Size(), 1e-6) / (state.Temperature - predicted).Size()));
        }

        return Math.Min(Math.Min(crossing, 1e6 * thickness * thickness), Math.Clamp(factor, 0.5, Growth) * last);
    }

    /// <summary>The fastest change of a barycentric coordinate along the flow, which sees a thin cell as thin only across.</summary>
    private static double CrossingRate(VectorField velocity)
    {
        var (mesh, rates) = (velocity.Mesh, new double[velocity.Mesh.Cells.Count]);
        mesh.ForEachPoint(Quadrature.OnTriangle(2).Points, point =>
        {
            var ((u, v), (xx, xy, yx, yy)) = (velocity.Value(point), mesh.Jacobian(new(point.Cell, point.Reference)));
            var (xi, eta) = (yy * u - xy * v, xx * v - yx * u);
            rates[point.Cell] = Math.Max(rates[point.Cell], Math.Max(Math.Abs(xi + eta), Math.Max(Math.Abs(xi), Math.Abs(eta))) / (xx * yy - xy * yx));
        });
        return rates.Max();
    }
}
