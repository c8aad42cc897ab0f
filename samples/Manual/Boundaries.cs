using FemCore;
using Geodynamics;
using StreamFunction;

namespace Manual;

internal static class Boundaries
{
    public static void Run()
    {
        var channel = Mesh.Rectangle((0, 0), (2, 1), columns: 8, rows: 4).WithPeriodicSides("left", "right");
        var flow = new StokesProblem(channel)
        {
            Boundaries = [BoundaryCondition.NoSlip("bottom"), BoundaryCondition.Sliding("top", _ => (1, 0))],
            Fluxes = [new PrescribedFlux(from: "bottom", to: "top", flux: 0)],
        }.Solve();
        Console.WriteLine($"Force on the lid: {flow.ForceOn("top")}");

        var model = new ConvectionModel(Mesh.UnitSquare(cells: 12))
        {
            Rayleigh = 1e4,
            Boundaries = [BoundaryCondition.NoSlip("top"), BoundaryCondition.FreeSlip()],
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 0),
                ThermalCondition.HeatFlux("bottom", _ => 2),
            ],
        };
        Console.WriteLine($"Heat out of the top: {model.SolveSteady().Heat.Outflow("top"):F6}");

        var mesh = Mesh.UnitSquare(cells: 8)
            .WithRegion("lid", at => at.Y > 0.75)
            .WithBoundary("vent", at => at.Y == 0 && at.X > 0.25 && at.X < 0.75)
            .Map(at => (at.X, at.Y * (1 + 0.1 * double.CosPi(at.X))), order: 3);
        Console.WriteLine($"Area of the mapped mesh: {mesh.Area:F6}");

        var graded = Mesh.Fitted((0, -1), (2, 0), at => 0.05 - 0.2 * at.Y, ("moho", [(0, -0.2), (2, -0.3)]));
        Console.WriteLine($"The fitted mesh has {graded.Cells.Count} cells.");
    }
}
