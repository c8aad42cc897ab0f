using FemCore;
using Geodynamics;
using StreamFunction;
using static Geodynamics.Units;

namespace Manual;

/// <summary>The examples of docs/materials.md.</summary>
internal static class Lithosphere
{
    public static void Run()
    {
        var mantle = new Material
        {
            Viscosity = Creep.DryOlivineDislocation.Limited(1e19, 1e24),
            Density = _ => 3300,
            Expansivity = _ => 3e-5,
            Conductivity = _ => 3,
            HeatCapacity = _ => 1250,
        };
        var crust = new Material
        {
            Viscosity = Creep.WetQuartzite.Limited(1e19, 1e24),
            Density = _ => 2800,
            Heating = _ => 1e-6,
        };
        var mesh = Mesh.Rectangle((0, -120 * km), (200 * km, 0), columns: 10, rows: 12)
            .WithRegion("crust", at => at.Y > -30 * km);
        var model = new ConvectionModel(mesh)
        {
            Material = mantle.Except(crust, region: "crust"),
            Gravity = 9.81 * Gravity.Downward,
            Reference = new ReferenceState { Temperature = _ => 273 },
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 273),
                ThermalCondition.InflowTemperature("bottom", _ => 1600),
            ],
            InitialTemperature = at =>
                273 + 1327 * Cooling.Plate(-at.Y, age: 60 * Myr, diffusivity: 1e-6, thickness: 120 * km),
            OutputUnits = OutputUnits.Geological,
        };

        Directory.CreateDirectory("output");
        File.WriteAllText("output/plate.csv", "time (Myr);speed (cm/yr)\n0;0,5\n10;1,5\n");

        var speed = LookupTable.ReadCsv("output/plate.csv").Scaled(argument: Myr, value: cm / yr);
        var stretched = model with
        {
            Boundaries =
            [
                BoundaryCondition.InTime(time => BoundaryCondition.NormalVelocity("right", _ => (speed.At(time), 0))),
                BoundaryCondition.FreeSlip(),
            ],
            LithostaticBoundaries = ["bottom"],
        };
        var state = stretched.Evolve(stretched.InitialState()).ElementAt(2);

        var geotherm = state.DepthProfile(state.Temperature.Value, depths: [10 * km, 50 * km, 100 * km]);
        var relief = state.DynamicTopography(densityContrast: 2800).Max(point => point.Height);
        Console.WriteLine($"At {state.Time / Myr:F2} Myr: {geotherm[1]:F0} K at 50 km, and {relief:F1} m of relief");
    }
}
