using System.Numerics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore.Tests;

public class EigenproblemTests
{
    private const double PiSquared = Math.PI * Math.PI;

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1e6, 1e21, 3300)]
    [InlineData(1e-6, 1e-9, 1e12)]
    public void A_drum_has_its_repeated_modes_and_none_from_its_fixed_dofs(double size, double tension, double density)
    {
        var (stiffness, mass) = Drum(size, isFixed: true);
        var modes = new Eigenproblem(tension * stiffness, density * mass).Solve(6);
        foreach (var (mode, squares) in modes.Zip([2, 5, 5, 8, 10, 10]))
        {
            mode.Value.Real.ShouldBeWithin(1e-5, squares * PiSquared * tension / (density * size * size));
            mode.Residual.Should().BeLessThan(1e-10);
        }
        var weighted = CreateVector.Dense((density * mass).Multiply(modes[1].RealPart));
        (weighted * CreateVector.Dense(modes[1].RealPart.ToArray())).ShouldBeWithin(1e-9, 1);
        (weighted * CreateVector.Dense(modes[2].RealPart.ToArray())).Should().BeApproximately(0, 1e-9);
    }

    [Fact]
    public void A_shift_finds_inner_and_rigid_modes()
    {
        var (stiffness, mass) = Drum(1, isFixed: false);
        new Eigenproblem(stiffness, mass) { Shift = 7.9 * PiSquared }
            .Solve(1)[0]
            .Value.Real.ShouldBeWithin(1e-5, 8 * PiSquared);
        var lowest = new Eigenproblem(stiffness, mass) { Shift = -1 }.Solve(3);
        lowest[0].Value.Real.Should().BeApproximately(0, 1e-9);
        lowest[2].Value.Real.ShouldBeWithin(1e-7, PiSquared);
        Refuses<FactorisationException>(() => new Eigenproblem(stiffness, mass).Solve(3), "*singular at the shift*");
    }

    // The buckling load of the clamped square, by Bjørstad and Tjøstheim (1999).
    [Fact]
    public void The_Stokes_operator_has_no_modes_from_its_pressure()
    {
        var mesh = Mesh.UnitSquare(8);
        var velocity = FunctionSpace.Continuous(mesh, 4);
        var space = FunctionSpace.Product(velocity, velocity, FunctionSpace.Continuous(mesh, 3));
        var assembler = new Assembler(space, Standard.Walls(space, _ => 0, _ => 0).Fix(space.DofCount - 1, 0));
        var inertia = new Form
        {
            Cells = (point, local) =>
            {
                var flow = new ShapeVector(point[0].Value, point[1].Value);
                local.Add(1, flow, flow);
            },
        };
        var modes = new Eigenproblem(
            assembler.AssembleMatrix(Standard.Stokes(1)),
            assembler.AssembleMatrix(inertia)
        ).Solve(3);
        modes[0].Value.Real.ShouldBeWithin(1e-5, 52.344691168);
    }

    [Fact]
    public void Unsymmetric_pencils_have_the_eigenvalues_of_a_dense_solver() =>
        Gen.Select(Gen.Int[4, 120], Gen.Int)
            .ForAll(12, sample =>
            {
                var (size, seed) = sample;
                var random = new Random(seed);
                var stiffness = CreateMatrix.Dense(size, size, (_, _) => random.NextDouble() - 0.5);
                var mass = CreateMatrix.DenseDiagonal(size, size, row => row == 0 ? 0 : 1 + random.NextDouble());
                var expected = (stiffness - 0.1 * mass)
                    .Solve(mass)
                    .Evd()
                    .EigenValues.Select(Complex.Abs)
                    .OrderDescending();
                var modes = new Eigenproblem(SparseMatrix.FromMathNet(stiffness), SparseMatrix.FromMathNet(mass))
                {
                    Shift = 0.1,
                }.Solve(3);
                foreach (var (mode, inverse) in modes.Zip(expected))
                    (mode.Value - 0.1).Magnitude.ShouldBeWithin(1e-8, 1 / inverse);
            });

    [Fact]
    public void An_indefinite_mass_gives_complex_values()
    {
        var modes = new Eigenproblem(
            SparseMatrix.FromEntries(2, [(0, 1, 2), (1, 0, 2)]),
            SparseMatrix.FromEntries(2, [(0, 0, 1), (1, 1, -1)])
        ).Solve(2);
        modes.Select(mode => Math.Round(mode.Value.Imaginary, 10)).Should().BeEquivalentTo([2.0, -2.0]);

        // The first row says that 2 x₁ = λ x₀.
        Complex Entry(int row) => new(modes[0].RealPart[row], modes[0].ImaginaryPart[row]);
        (2 * Entry(1) / Entry(0) - modes[0].Value).Magnitude.Should().BeLessThan(1e-10);
    }

    [Fact]
    public void Failures_are_named()
    {
        var (stiffness, mass) = Drum(1, isFixed: true);
        var diagonal = SparseMatrix.FromEntries(3, [(0, 0, 1), (1, 1, 2), (2, 2, 3)]);
        var partial = SparseMatrix.FromEntries(3, [(0, 0, 1), (1, 1, 1)]);
        Refuses<ConvergenceException>(
            () => new Eigenproblem(stiffness, mass) { MaximumIterations = 2 }.Solve(4),
            "*did not converge*"
        );
        Refuses<ArgumentException>(() => new Eigenproblem(stiffness, diagonal).Solve(1), "*M has size 3*");
        Refuses<ArgumentException>(() => new Eigenproblem(diagonal, partial).Solve(3), "*only 2 are finite*");
        Refuses<FactorisationException>(
            () => new Eigenproblem(diagonal, partial) { Shift = 2 }.Solve(1),
            "*shift σ = 2*"
        );
    }

    private static (SparseMatrix Stiffness, SparseMatrix Mass) Drum(double size, bool isFixed)
    {
        var space = FunctionSpace.Continuous(Meshes.Distorted(6).Map(at => size * at), 5);
        var assembler = new Assembler(space, isFixed ? Standard.Walls(space, _ => 0) : null);
        return (assembler.AssembleMatrix(Standard.Stiffness), assembler.AssembleMatrix(Standard.Mass));
    }
}
