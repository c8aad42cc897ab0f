namespace Geodynamics;

/// <summary>
/// A well-mixed body behind a boundary, such as a planet's core. It holds that boundary at its own temperature T, and
/// C dT/dt is the heat that it gains through there. A model takes both its <see cref="Temperature"/> and its
/// <see cref="Condition"/>. Immutable.
/// </summary>
public sealed class ThermalReservoir
{
    /// <summary>Describes a reservoir.</summary>
    /// <param name="name">The name of its temperature in files.</param>
    /// <param name="boundary">The name of the boundary.</param>
    /// <param name="heatCapacity">
    /// The positive heat C that warms it by one degree. In a plane model that is for a unit of length across the plane.
    /// </param>
    /// <param name="initialTemperature">
    /// Its temperature at time 0. The boundary takes it at once, so the model's initial temperature should meet it there.
    /// </param>
    /// <param name="heating">The heat that it makes itself in a unit of time. By default there is none.</param>
    public ThermalReservoir(
        string name,
        string boundary,
        double heatCapacity,
        double initialTemperature,
        Functional? heating = null
    )
    {
        Require.Positive(heatCapacity, nameof(heatCapacity));
        Temperature = new ScalarUnknown(name)
        {
            Initial = initialTemperature,
            Rate = (Functional.HeatOutflow(boundary) + (heating ?? 0)) / heatCapacity,
            Scale = initialTemperature == 0 ? 1 : Math.Abs(initialTemperature),
            NeedsCondition = true,
        };
        Condition = Temperature.Sets(temperature => ThermalCondition.Temperature(boundary, _ => temperature));
    }

    /// <summary>Its temperature, for the model's <see cref="ConvectionModel.Scalars"/>.</summary>
    public ScalarUnknown Temperature { get; }

    /// <summary>What it does to the boundary, for the model's <see cref="ConvectionModel.ThermalBoundaries"/>.</summary>
    public ThermalCondition Condition { get; }
}
