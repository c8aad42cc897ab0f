using FemCore;
using Geodynamics;
using Petsc;

namespace Manual;

internal static class Clusters
{
    public static void Run()
    {
        var petsc = PetscSolver.Start();
        using var threads = Parallelism.Limit(1);
        var state = new ConvectionModel(Mesh.UnitSquare(cells: 32)) { Rayleigh = 1e4, Solver = petsc }.SolveSteady();
        state.WriteVtk("output/steady.vtu");
        if (petsc.Processes.Rank == 0)
            Console.WriteLine($"Nu = {state.Nusselt:F5}");
    }
}
