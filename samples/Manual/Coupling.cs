using FemCore;
using StreamFunction;

namespace Manual;

/// <summary>The code of docs/stokes.md.</summary>
internal static class Coupling
{
    public static void Run()
    {
        var mesh = Mesh.UnitSquare(cells: 12);
        var sinker = new StokesProblem(mesh)
        {
            Viscosity = Viscosity.Of((point, strainRate) => Dual.Pow(0.01 + strainRate, -0.5)),
            Force = point => (0, -Math.Exp(-50 * (point.Position - (0.5, 0.7)).LengthSquared)),
            Boundaries = [BoundaryCondition.FreeSlip()],
        };
        var flow = sinker.Solve();
        Console.WriteLine($"It sinks at {-flow.Velocity.Value((0.5, 0.7)).Y:0.00e+0}");

        using var solver = new StokesSolver(sinker);
        Viscosity stiffness = 10;
        foreach (var height in (double[])[0.7, 0.6, 0.5])
        {
            Vector2D Weight(MeshPoint point) => (0, -Math.Exp(-50 * (point.Position - (0.5, height)).LengthSquared));
            flow = solver.Solve(solver.Guess(Field.Zero(solver.Space), stiffness, Weight));
            Console.WriteLine($"At the height {height}, it dissipates {flow.Dissipation:0.00e+0}");
        }
    }
}
