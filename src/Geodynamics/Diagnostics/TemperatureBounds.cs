namespace Geodynamics;

/// <summary>
/// The maximum principle: without a source, the temperature stays within the range of its boundary values and its
/// start.
/// </summary>
internal static class TemperatureBounds
{
    public static double Overshoot(ConvectionState state)
    {
        double[] bounds = [.. OnBoundary(state, isFixed: true), .. state.History.InitialRange];
        double[] fluxes = [.. OnBoundary(state, isFixed: false)];
        var isHeated = fluxes.Any(flux => flux > 0) || HasHeating(state, sign: +1);
        var isCooled = fluxes.Any(flux => flux < 0) || HasHeating(state, sign: -1);
        var above = isHeated ? 0 : state.Temperature.Maximum - bounds.Max();
        var below = isCooled ? 0 : bounds.Min() - state.Temperature.Minimum;
        return Math.Max(0, Math.Max(above, below));
    }

    /// <summary>
    /// The fixed temperatures, or the prescribed fluxes, at their nodes. A flux need not be finite at the end of a
    /// facet.
    /// </summary>
    private static IEnumerable<double> OnBoundary(ConvectionState state, bool isFixed)
    {
        var space = state.Temperature.Space;
        return from condition in state.Model.ThermalBoundaries
            where condition.IsFixed == isFixed
            from facet in space.Mesh.BoundaryFacets(condition.Boundary)
            from position in isFixed ? Nodes(space, facet) : Nodes(space, facet).Skip(1).SkipLast(1)
            select condition.At(position);
    }

    private static IEnumerable<Vector2D> Nodes(FunctionSpace space, int facet) =>
        space.FacetDofs(facet).Select(dof => space.DofPositions[dof]);

    private static bool HasHeating(ConvectionState state, int sign) =>
        state.Material.Material.Heating is { } heating
        && state.Model.Mesh.Integrate(2, point => Math.Max(0, sign * state.Material.Evaluate(heating, point))) > 0;
}
