using FemCore;
using Geodynamics;

namespace Manual;

/// <summary>The examples of docs/accuracy.md.</summary>
internal static class Adaptation
{
    public static void Run()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(cells: 6, grading: 0.8))
        {
            Rayleigh = 1e4,
            Viscosity = Rheologies.Exponential(thermalContrast: 1e3),
        };
        var found = model.SolveSteadyTo(1e-5);
        Console.WriteLine(
            $"Nu = {found.Solution.Nusselt:F6} to {found.RelativeError:0e+0}, with {found.Unknowns} unknowns"
        );

        var probe = Functional.At((0.1, 0.9), point => point.Temperature);
        var local = model.SolveSteadyTo(new Accuracy(1e-4) { MaximumUnknowns = 50_000 }, goal: probe);
        Console.WriteLine($"T = {probe.ValueAt(local.Solution):F4}");

        var following = model with
        {
            Adaptation = new MeshAdaptation { MaximumUnknowns = 3000, Levels = 2 },
        };
        var state = following.Evolve(following.InitialState()).ElementAt(20);
        Console.WriteLine($"{state.Mesh.Cells.Count} cells at time {state.Time:G3}");

        var grid = new BisectedMesh(state.Mesh);
        var cuts = grid.Equidistribute(state.Heat.ErrorIndicators(), cells: 2 * state.Mesh.Cells.Count);
        var finer = grid.Adapt(cell => cuts[cell]);
        var transfer = finer.TransferFrom(grid, state.Temperature.Space, FunctionSpace.Continuous(finer.Mesh, 3));
        Console.WriteLine($"The heat is still {transfer(state.Temperature).Integrate():F12}");
    }
}
