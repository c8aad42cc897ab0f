namespace Geodynamics.Tests;

internal static class HeatBudget
{
    /// <summary>
    /// What the last of some evenly spaced states gains in heat beyond a power, relative to a scale. That is of second
    /// order in the step, so a fast flow is followed further in shorter steps until it is within the limit.
    /// </summary>
    public static double Imbalance(
        List<ConvectionState> states,
        Func<ConvectionState, (double Power, double Scale)> budget,
        double limit
    )
    {
        for (var shortenings = 0; ; shortenings++)
        {
            var (last, step) = (states[^1], states[^1].Time - states[^2].Time);
            var gain = (3 * last.Heat.Content - 4 * states[^2].Heat.Content + states[^3].Heat.Content) / (2 * step);
            var (power, scale) = budget(last);
            var imbalance = (gain - power) / scale;
            if (Math.Abs(imbalance) <= limit || shortenings == 2)
                return imbalance;
            states = [.. last.Model.Evolve(last, new TimeStepping { FixedStep = step / 4 }).Take(6)];
        }
    }
}
