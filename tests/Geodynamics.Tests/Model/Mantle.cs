using static Geodynamics.Units;

namespace Geodynamics.Tests;

/// <summary>Small models in SI units.</summary>
internal static class Mantle
{
    public static readonly double Size = 1000 * km;

    /// <summary>Its diffusivity is 1e-6.</summary>
    public static Material Rock { get; } =
        new()
        {
            Viscosity = Rheologies.Constant(1e21),
            Density = _ => 3000,
            Conductivity = _ => 3,
            HeatCapacity = _ => 1000,
        };

    public static ConvectionModel Box(int cells = 4) =>
        new(Mesh.Rectangle((0, -Size), (Size, 0), cells, cells))
        {
            Material = Rock,
            Gravity = 10 * Gravity.Downward,
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 300),
                ThermalCondition.Temperature("bottom", _ => 1300),
            ],
        };
}
