using FemCore;
using Geodynamics;
using Plotting;
using StreamFunction;
using static Geodynamics.Units;

namespace Manual;

/// <summary>The examples of docs/extending.md and docs/tables.md.</summary>
internal static class Extending
{
    public static void Run()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(cells: 8))
        {
            Rayleigh = 1e4,
            Heating = s => -0.1 * s.Velocity.Y * s.Temperature,
        };
        var shear = Functional.Integral(s => s.DeviatoricStress.Contract(s.StrainRateTensor));
        Console.WriteLine($"The dissipation is {shear.ValueAt(model.SolveSteady()):F0}");

        var salt = new TransportedField("salt")
        {
            Initial = at => 1 - at.Y,
            Diffusivity = _ => 0.1,
            Boundaries = [FieldCondition.Value("bottom", _ => 1), FieldCondition.Value("top", _ => 0)],
        };
        var salty = model with { Fields = [salt], Force = s => (0, -5e3 * s[salt]) };
        var state = salty.Evolve(salty.InitialState(), new TimeStepping { EndTime = 0.02 }).Last();
        Console.WriteLine($"Salt leaves at the rate {state.Outflow(salt, "top"):F3}");
        new FieldPicture(state[salt]) { Title = "Salt" }.Save("output/salt.png");

        var damage = new TransportedField("damage") { Bounds = (0, 1) };
        damage = damage with { Source = s => 0.1 * s.StrainRate.Value * (1 - s[damage]) - 20 * s[damage] };
        var weakening = model with { Fields = [damage], Viscosity = s => Math.Exp(-2 * s[damage]) };

        var shaken = model with { Gravity = Gravity.Downward.InTime((g, time) => (1 + Math.Sin(500 * time)) * g) };

        var power = new ScalarUnknown("power")
        {
            Scale = 1,
            Constraint = Functional.Integral(s => s.Temperature - 0.6),
        };
        var regulated = model with { Scalars = [power], Heating = s => s[power] };
        Console.WriteLine($"A mean temperature of 0.6 takes the heating {regulated.SolveSteady()[power]:F3}");

        var core = new ThermalReservoir("core", "bottom", heatCapacity: 0.5, initialTemperature: 1);
        var plate = new RigidPlate("plate", "top", motion: _ => (1, 0), typicalSpeed: 10);
        var planet = model with
        {
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 0), core.Condition],
            Boundaries = [plate.Condition, BoundaryCondition.FreeSlip()],
            Scalars = [core.Temperature, plate.Speed],
        };
        var later = planet.Evolve(planet.InitialState(), new TimeStepping { EndTime = 0.02 }).Last();
        Console.WriteLine(
            $"The core is at {later[core.Temperature]:F3}, and the plate moves at {later[plate.Speed]:F1}"
        );

        var age = new TransportedField("age") { Source = _ => 1 };
        var spreading = new ConvectionModel(Mesh.UnitSquare(cells: 8))
        {
            PrescribedVelocity = (point, _) => (1 + point.X, -point.Y),
            Fields = [age],
        };
        Console.WriteLine($"What leaves at the floor is {spreading.SolveSteady()[age].Value((1, 0)):F3} old");

        var normal = TensorComposition.Director("normal", initial: _ => (0, 1));
        var layered = model with
        {
            Tracers = Tracers.InCells(model.Mesh, perCell: 16).Carrying([.. normal.Components]),
            Layering = new Layering(director: s => s.Director(normal), shearRatio: _ => 0.1),
        };

        foreach (var each in new[] { weakening, shaken, layered })
            Console.WriteLine($"After five steps, Nu = {each.Evolve(each.InitialState()).ElementAt(4).Nusselt:F3}");
        ReadTables();
    }

    private static void ReadTables()
    {
        File.WriteAllText("output/profile.txt", "Tiefe;Vp;Dichte\n24;8,11;3.381\n220;7,99;3.360\n");
        File.WriteAllText(
            "output/rock.tab",
            "T(K) P(bar) rho,kg/m3\n300 0 3300\n2000 0 3150\n300 1e5 3550\n2000 1e5 3420\n"
        );

        var options = new LookupOptions
        {
            By = 1,
            Column = 3,
            DecimalMark = ',',
        };
        var profile = LookupTable.ReadCsv("output/profile.txt", options).Scaled(argument: km).Clamped();
        Console.WriteLine($"The density at 100 km is {profile.At(100 * km):F0} kg/m³");

        var columns = new LookupOptions
        {
            Column = "rho",
            By = "P",
            AndBy = "T",
        };
        var density = LookupGrid.ReadCsv("output/rock.tab", columns).Scaled(first: 1e5);
        var rock = new Material { Density = s => density.At(s.Pressure, s.Temperature) };

        Console.WriteLine(
            $"The rock has {(rock.Density is null ? "no" : "a")} density, of {density.At(3 * GPa, 1600):F0} kg/m³ at 3 GPa"
        );
    }
}
