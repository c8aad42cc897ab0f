using FemCore;
using Geodynamics;
using static Geodynamics.Units;

namespace Manual;

/// <summary>The examples of masses, mixtures and edits in docs/tracers.md.</summary>
internal static class Masses
{
    public static void Run()
    {
        var mesh = Mesh.Rectangle((0, -300 * km), (300 * km, 0), columns: 8, rows: 8);
        var crust = new Composition("crust", at => at.Y > -50 * km ? 1 : 0);
        var root = new Composition("root", at => (at - (100 * km, -90 * km)).Length < 39 * km ? 1 : 0);
        var granite = new Material { Density = _ => 2800 };
        var eclogite = new Material { Density = _ => 3500 };
        var mantle = new Material { Viscosity = Rheologies.Constant(1e21), Density = _ => 3300 };

        var model = new ConvectionModel(mesh)
        {
            Gravity = 9.81 * Gravity.Downward,
            Material = Material.Mixture([(crust, granite), (root, eclogite)], background: mantle),
            Tracers = Tracers.InCells(mesh, 25).KeptBetween(16, 64).Carrying(crust, root),
        };

        var state = model.Evolve(model.InitialState()).ElementAt(5);
        var deep = state.Tracers!.MassOf(root, at => at.Y < -100 * km) / state.Mass(root);
        Console.WriteLine($"{deep:P0} of the root is below 100 km");

        var tracers = state.Tracers;
        var edited = tracers.WithValues(root, index =>
            tracers.Positions[index].Y < -120 * km ? 0 : tracers.Values(root)[index]
        );
        state = model.Evolve(state.WithTracers(edited)).First();
        Console.WriteLine($"{state.Mass(root) / (km * km):F0} km² of it are left");
    }
}
