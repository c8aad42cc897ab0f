namespace Geodynamics.Tests;

internal static class HeatBudget
{
    /// <summary>The rate at which the last of some evenly spaced states gains heat, to second order.</summary>
    public static double Gain(List<ConvectionState> states) =>
        (3 * states[^1].Heat.Content - 4 * states[^2].Heat.Content + states[^3].Heat.Content)
        / (states[^1].Time - states[^3].Time);
}
