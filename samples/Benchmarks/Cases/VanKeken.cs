using System.Text.Json.Nodes;
using static Geodynamics.Units;

namespace Benchmarks;

/// <summary>The subduction zone of van Keken et al. (2008): a slab that dips at 45°, under a lid of 50 km.</summary>
internal static class VanKeken
{
    // The benchmark has its own year, zero of Celsius and gas constant.
    private const double Year = 365 * 86400;
    private const double Surface = 273;
    private const double Gas = 8.3145;
    private const double Mantle = 1573;
    private const double Diffusivity = 0.7272e-6;

    // Places in km that stand for the three figures: two on the slab, and three in the corner of the wedge.
    private static readonly Vector2D[] Probes = [(60, -60), (150, -150), (78, -60), (108, -60), (108, -90)];

    /// <summary>What an adaptive mesh is to serve.</summary>
    public static Functional Goal =>
        Probes
            .Select(at => Functional.At(at * (double)km, point => point.Temperature))
            .Aggregate((sum, term) => sum + term);

    /// <summary>The dislocation creep of case 2b.</summary>
    public static Dual Dislocation(double temperature, Dual strainRate) =>
        28968.6 * Math.Exp(540e3 / (3.5 * Gas * temperature)) * Dual.Pow(strainRate / Math.Sqrt(2), 1 / 3.5 - 1);

    public static ConvectionModel CreateModel(string name, double cellSize)
    {
        var zone = new SubductionZone
        {
            SlabSurface = [(0, 0), (600 * km, -600 * km)],
            Width = 660 * km,
            Depth = 600 * km,
            LidThickness = 50 * km,
            CellSize = cellSize,
        };
        var plate = 5 * cm / Year * zone.DownDip((0, 0));
        Rheology creep =
            name == "2a"
                ? s => 1.32043e9 * Math.Exp(335e3 / (Gas * Math.Max(s.Temperature, Surface)))
                : s => Dislocation(Math.Max(s.Temperature, Surface), s.StrainRate);
        return new ConvectionModel(zone.CreateMesh())
        {
            Material = new Material
            {
                Viscosity = name == "1c" ? Rheologies.Constant(1e21) : creep.InSeriesWith(Rheologies.Constant(1e26)),
                Conductivity = _ => Diffusivity * 3300 * 1250,
                HeatCapacity = _ => 1250,
            },
            Gravity = 9.81 * Gravity.Downward,
            Reference = new ReferenceState { Density = _ => 3300 },
            FlowRegion = "wedge",
            PrescribedVelocity = (point, _) => point.IsIn("slab") ? plate : default,
            Boundaries = [BoundaryCondition.Pressure("right", _ => 0), BoundaryCondition.Pressure("bottom", _ => 0)],
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => Surface),
                ThermalCondition.Temperature("left", at =>
                    double.Lerp(Surface, Mantle, Cooling.HalfSpace(-at.Y, 50e6 * Year, Diffusivity))
                ),
                ThermalCondition.Temperature("lid side", at => Surface - 26 * at.Y / km),
                ThermalCondition.Temperature("wedge side", _ => Mantle),
            ],
            InitialTemperature = at => Math.Min(Mantle, Surface - 26 * at.Y / km),
            OutputUnits = OutputUnits.Geological,
        };
    }

    /// <summary>Root mean squares in °C, over points of a grid with a spacing of 6 km.</summary>
    public static JsonObject Results(ConvectionState state)
    {
        return new JsonObject
        {
            ["T_60"] = Norm([(10, 10)]),
            ["T_slab"] = Norm(Enumerable.Range(0, 36).Select(i => (i, i))),
            ["T_wedge"] = Norm(from i in Enumerable.Range(9, 12) from j in Enumerable.Range(9, i - 8) select (i, j)),
        };

        double Norm(IEnumerable<(int I, int J)> points) =>
            Math.Sqrt(
                points.Average(point =>
                    Math.Pow(state.Temperature.Value((6 * point.I * km, -6 * point.J * km)) - Surface, 2)
                )
            );
    }
}
