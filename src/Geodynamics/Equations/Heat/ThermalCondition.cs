namespace Geodynamics;

/// <summary>
/// What the temperature does on a named boundary. A boundary with no condition is insulated. Immutable.
/// </summary>
public sealed class ThermalCondition
{
    internal ThermalCondition(FieldCondition general) => General = general;

    /// <summary>The same condition, as any transported field has it.</summary>
    internal FieldCondition General { get; }

    /// <summary>A fixed temperature.</summary>
    public static ThermalCondition Temperature(string boundary, Func<Vector2D, double> temperature) =>
        new(FieldCondition.Value(boundary, temperature));

    /// <summary>A prescribed heat flux k ∂T/∂n, positive into the fluid.</summary>
    public static ThermalCondition HeatFlux(string boundary, Func<Vector2D, double> inward) =>
        new(FieldCondition.Flux(boundary, inward));

    /// <summary>Heat transfer to the surroundings: the flux into the fluid is coefficient · (ambient − T).</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="coefficient">From 0, which insulates.</param>
    /// <param name="ambient">The temperature of the surroundings.</param>
    public static ThermalCondition HeatTransfer(
        string boundary,
        Func<Vector2D, double> coefficient,
        Func<Vector2D, double> ambient
    ) => new(FieldCondition.Transfer(boundary, coefficient, ambient));

    /// <summary>
    /// A temperature that holds wherever the flow enters. The rest of the boundary conducts no heat, and nor does a
    /// part where the flow is a thousand times slower than diffusion across the mesh.
    /// </summary>
    public static ThermalCondition InflowTemperature(string boundary, Func<Vector2D, double> temperature) =>
        new(FieldCondition.Inflow(boundary, temperature));

    /// <summary>
    /// A condition whose values change in time. Its kind and its name must not. A steady state takes time 0.
    /// </summary>
    public static ThermalCondition InTime(Func<double, ThermalCondition> condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        return new ThermalCondition(FieldCondition.InTime(time => condition(time).General));
    }
}
