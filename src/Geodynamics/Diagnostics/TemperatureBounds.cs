namespace Geodynamics;

/// <summary>
/// The maximum principle: without a source, the temperature stays within the range of its boundary values and its
/// start.
/// </summary>
internal static class TemperatureBounds
{
    public static double Overshoot(ConvectionState state)
    {
        var boundary = state.Heat.Conditions;
        if (state.Material.Laws.HasWork || boundary.ChangesInTime)
            return 0;
        double[] bounds = [.. boundary.Values(ofFluxes: false), .. state.History.InitialRange];
        double[] fluxes = [.. boundary.Values(ofFluxes: true)];
        var isHeated = fluxes.Any(flux => flux > 0) || HasHeating(state, sign: +1);
        var isCooled = fluxes.Any(flux => flux < 0) || HasHeating(state, sign: -1);
        var above = isHeated ? 0 : state.Temperature.Maximum - bounds.Max();
        var below = isCooled ? 0 : bounds.Min() - state.Temperature.Minimum;
        return Math.Max(0, Math.Max(above, below));
    }

    private static bool HasHeating(ConvectionState state, int sign) =>
        state.Material.Laws.Heating is { } heating
        && state.Mesh.Integrate(2, point => Math.Max(0, sign * state.Material.Evaluate(heating, point))) > 0;
}
