using System.Numerics.Tensors;

namespace FemCore.Tests;

/// <summary>Each test runs on the managed solver, and on PARDISO if MKL is installed or REQUIRE_MKL is set.</summary>
public class IndefiniteTests
{
    public static TheoryData<string> Solvers => MklFactAttribute.CanRun ? ["managed", "mkl"] : ["managed"];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_saddle_point_gives_Poiseuille_flow_in_any_units(string name)
    {
        foreach (var (size, viscosity, speed) in new[] { (1.0, 1.0, 1.0), (1e6, 1e21, 1e-9), (1e-6, 1e-3, 1e3) })
        {
            var space = TaylorHood(Meshes.Distorted(20).Map(at => size * at));
            var walls = Standard
                .Walls(space, at => speed * at.Y / size * (1 - at.Y / size), _ => 0)
                .Fix(space.DofCount - 1, 0);
            var assembler = new Assembler(space, walls);
            var form = Standard.Stokes(viscosity);
            var flow = assembler
                .ToField(assembler.AssembleMatrix(form).Solve(assembler.AssembleLoad(form), Named(name)))
                .Components;
            flow[0].Value((0.3 * size, 0.4 * size)).ShouldBeWithin(1e-10, 0.24 * speed);
            (flow[2].Maximum - flow[2].Minimum).ShouldBeWithin(1e-9, 2 * viscosity * speed / size);
        }
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void One_analysis_serves_Helmholtz_matrices_of_many_wave_numbers(string name)
    {
        var assembler = new Assembler(FunctionSpace.Continuous(Meshes.Distorted(24), 2));
        var stiffness = assembler.AssembleMatrix(Standard.Stiffness);
        var mass = assembler.AssembleMatrix(Standard.Mass);
        var load = assembler.AssembleLoad(Standard.Load(at => Math.Exp(at.X * at.Y)));
        using var factors = Named(name).Analyse((stiffness - mass).Pattern);

        // The last one makes a diagonal entry vanish.
        foreach (var square in new[] { 30, 1e3, 3e4, stiffness[0, 0] / mass[0, 0] })
        {
            var matrix = stiffness - square * mass;
            factors.Factorise(matrix);
            TensorPrimitives
                .Distance<double>(matrix.Multiply(factors.Solve(load)), load)
                .Should()
                .BeLessThan(1e-10 * TensorPrimitives.Norm<double>(load));
        }
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Singular_and_indefinite_matrices_are_refused(string name)
    {
        foreach (var cells in new[] { 3, 40 })
        {
            var assembler = new Assembler(FunctionSpace.Continuous(Meshes.Distorted(cells), 2));
            var load = assembler.AssembleLoad(Standard.Load(_ => 1));
            var indefinite = Standard.Stiffness with
            {
                Cells = Standard.Stiffness.Cells + ((point, local) => local.Add(-30, point.Value, point.Value)),
            };
            Refuses<FactorisationException>(() => Solve(Standard.Stiffness), "*singular*");
            Refuses<FactorisationException>(
                () => Solve(Standard.Stiffness with { Kind = MatrixKind.General }),
                "*singular*"
            );
            Refuses<FactorisationException>(() => Solve(indefinite), "*not positive definite*");

            // More flows in than out, so no pressure can help.
            var space = TaylorHood(assembler.Space.Mesh);
            using var stokes = new FormSolver(space, Standard.Walls(space, at => at.X, _ => 0), Named(name));
            Refuses<Exception>(() => stokes.Solve(Standard.Stokes(1)), "*singular*");

            double[] Solve(Form form) => assembler.AssembleMatrix(form).Solve(load, Named(name));
        }
        Refuses<FactorisationException>(
            () => SparseMatrix.FromEntries(2, [(0, 0, 1), (0, 1, 2), (1, 0, 2), (1, 1, 4)]).Solve([1, 1], Named(name)),
            "*singular*"
        );
        Refuses<FactorisationException>(
            () => SparseMatrix.FromEntries(2, [(0, 0, 1)]).Solve([1, 1], Named(name)),
            "*singular*"
        );
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_definite_form_and_a_permutation_are_solved(string name)
    {
        using var solver = new FormSolver(FunctionSpace.Discontinuous(Meshes.Distorted(4), 2), null, Named(name));
        solver.Solve(Poisson.Create(_ => -2, at => at.X * at.X)).Value((0.3, 0.4)).ShouldBeWithin(1e-10, 0.09);
        SparseMatrix
            .FromEntries(2, [(0, 1, 2), (1, 0, 4)])
            .Solve([2, 12], Named(name))
            .Should()
            .Equal([3, 1], (left, right) => Math.Abs(left - right) < 1e-14);
    }

    private static LinearSolver Named(string name) => name == "mkl" ? LinearSolver.Mkl() : LinearSolver.Managed;

    private static FunctionSpace TaylorHood(Mesh mesh)
    {
        var velocity = FunctionSpace.Continuous(mesh, 2);
        return FunctionSpace.Product(velocity, velocity, FunctionSpace.Continuous(mesh, 1));
    }
}
