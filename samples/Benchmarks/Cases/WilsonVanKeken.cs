using System.Text.Json.Nodes;
using static Geodynamics.Units;

namespace Benchmarks;

/// <summary>
/// The subduction zone of Wilson and van Keken (2023), with a crust, and a wedge that is dragged from 80 km down.
/// </summary>
internal static class WilsonVanKeken
{
    private const double Mantle = 1350;

    // Means take the centres of so many pieces each way.
    private const int Samples = 200;

    /// <summary>Its temperatures are in °C.</summary>
    public static ConvectionModel CreateModel(string name, double cellSize)
    {
        var inflowDepth = (name == "W1" ? 139 : 154) * km;
        var zone = new SubductionZone
        {
            SlabSurface = [(0, 0), (165 * km, -82.5 * km), (400 * km, -200 * km)],
            Width = 400 * km,
            Depth = 200 * km,
            LidThickness = 40 * km,
            Interfaces = [15 * km, inflowDepth],
            CouplingDepth = 80 * km,
            CellSize = cellSize,
        };
        var plate = 100 * mm / yr * zone.DownDip((0, 0));
        Rheology creep = s =>
            VanKeken.Dislocation(Math.Max(s.Temperature, 0) + ZeroCelsius + 0.3 * s.Depth / km, s.StrainRate);
        var mantle = new Material
        {
            Viscosity = name == "W1" ? Rheologies.Constant(1e21) : creep.InSeriesWith(Rheologies.Constant(1e25)),
            Conductivity = _ => 3.1,
            HeatCapacity = _ => 1250,
        };
        var crust = new Material
        {
            Density = _ => 2750,
            Conductivity = _ => 2.5,
            Heating = s => s.Depth < 15 * km ? 1.3e-6 : 0.27e-6,
        };
        return new ConvectionModel(
            zone.CreateMesh().WithBoundary("back arc", at => at.X > 399.9 * km && at.Y > -inflowDepth)
        )
        {
            Material = mantle.Except(crust, region: "lid"),
            Gravity = 9.81 * Gravity.Downward,
            Reference = new ReferenceState { Density = _ => 3300 },
            FlowRegion = "wedge",
            PrescribedVelocity = (point, _) => point.IsIn("slab") ? plate : default,
            Boundaries =
            [
                BoundaryCondition.Sliding("slab surface", at => Math.Clamp((-at.Y / km - 80) / 2.5, 0, 1) * plate),
                BoundaryCondition.Pressure("right", _ => 0),
            ],
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 0),
                ThermalCondition.Temperature("left", at =>
                    Mantle * Cooling.HalfSpace(-at.Y, 100 * Myr, 3.1 / (3300 * 1250))
                ),
                ThermalCondition.Temperature("back arc", Geotherm),
            ],
            InitialTemperature = Geotherm,
            OutputUnits = OutputUnits.Geological,
        };
    }

    /// <summary>At 100 km on the slab, along it from 70 to 120 km, and in the wedge above that stretch.</summary>
    public static JsonObject Results(ConvectionState state)
    {
        double[] centres = [.. Enumerable.Range(0, Samples).Select(index => (index + 0.5) / Samples)];
        double[] depths = [.. centres.Select(share => double.Lerp(70 * km, 120 * km, share))];
        return new JsonObject
        {
            ["T_100"] = state.Temperature.Value((200 * km, -100 * km)),
            ["T_slab"] = depths.Average(depth => state.Temperature.Value((2 * depth, -depth))),
            ["T_wedge"] = InWedge(state.Temperature.Value),
            ["V_wedge"] = Math.Sqrt(InWedge(at => state.Velocity.Value(at).LengthSquared)) / (mm / yr),
        };

        double InWedge(Func<Vector2D, double> quantity) =>
            depths.Sum(depth =>
                (depth - 40 * km) * centres.Average(share => quantity((2 * depth, -double.Lerp(40 * km, depth, share))))
            ) / depths.Sum(depth => depth - 40 * km);
    }

    /// <summary>Steady conduction with 65 mW/m² at the surface, down to the mantle's temperature.</summary>
    private static double Geotherm(Vector2D at) =>
        (-at.Y / km) switch
        {
            var z and <= 15 => 26 * z - 0.26 * z * z,
            var z and <= 40 => 331.5 + 18.2 * (z - 15) - 0.054 * (z - 15) * (z - 15),
            var z => Math.Min(Mantle, 752.75 + 12.5 * (z - 40)),
        };
}
