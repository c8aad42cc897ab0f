using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore.Tests;

public class BlockTests
{
    [Fact]
    public void Sums_multiples_and_transposes_are_those_of_dense_matrices() =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 9], Gen.Int)
            .ForAll(30, sizes =>
            {
                var (rows, columns, seed) = sizes;
                var random = new Random(seed);
                var first = Sparse(rows, columns, random);
                var second = Sparse(rows, columns, random);
                var sum = 2 * Convert(first) - Convert(second);
                var vector = CreateVector.Dense(rows, _ => random.Next(9) - 4.0);
                sum.MultiplyTransposed([.. vector])
                    .Should()
                    .Equal((2 * first - second).TransposeThisAndMultiply(vector));
                sum.Transpose().Multiply([.. vector]).Should().Equal(sum.MultiplyTransposed([.. vector]));
                sum[rows - 1, 0].Should().Be(2 * first[rows - 1, 0] - second[rows - 1, 0]);

                var square = Sparse(rows, rows, random);
                var definite = first.TransposeAndMultiply(first) + CreateMatrix.DenseIdentity<double>(rows);
                var mixed =
                    SparseMatrix.FromMathNet(square)
                    - 3 * SparseMatrix.FromMathNet(definite, MatrixKind.SymmetricPositiveDefinite);
                mixed
                    .MultiplyTransposed([.. vector])
                    .Should()
                    .Equal((square - 3 * definite).TransposeThisAndMultiply(vector));
            });

    [Fact]
    public void Stokes_flow_from_blocks_is_Poiseuilles()
    {
        var mesh = Meshes.Distorted(4);
        var scalar = FunctionSpace.Continuous(mesh, 2);
        var space = FunctionSpace.Product(scalar, scalar);
        var velocity = new Assembler(space, Standard.Walls(space, at => at.Y * (1 - at.Y), _ => 0));
        var pressure = new Assembler(FunctionSpace.Continuous(mesh, 1));
        var viscous = new Form
        {
            Cells = (point, local) =>
            {
                var gradient = new ShapeTensor(point[0].Gradient, point[1].Gradient);
                local.Add(1, gradient, gradient);
            },
        };
        var divergence = new CouplingForm
        {
            Cells = (u, q, local) => local.Add(-1, u[0].Gradient.X + u[1].Gradient.Y, q.Value),
        };

        var block = divergence.AssembleMatrix(velocity, pressure);
        double[] mean = [.. new double[velocity.UnknownCount], .. pressure.AssembleLoad(Standard.Load(_ => 1))];
        var matrix = SparseMatrix
            .FromBlocks([
                [velocity.AssembleMatrix(viscous), block.Transpose()],
                [block, null],
            ])
            .WithUnknown(mean, mean);
        var unknowns = matrix.Solve([
            .. velocity.AssembleLoad(viscous),
            .. divergence.AssembleLoad(velocity, pressure),
            0,
        ]);

        velocity
            .ToField(unknowns.AsSpan(..velocity.UnknownCount))
            .Components[0]
            .Value((0.3, 0.4))
            .ShouldBeWithin(1e-11, 0.24);
        pressure.ToField(unknowns.AsSpan(velocity.UnknownCount..^1)).Value((0.1, 0.7)).ShouldBeWithin(1e-10, 0.8);
    }

    [Fact]
    public void A_coupling_on_facets_integrates_by_parts()
    {
        var mesh = Meshes.Distorted(3);
        var trial = new Assembler(FunctionSpace.Discontinuous(mesh, 2));
        var test = new Assembler(FunctionSpace.Continuous(mesh, 3));
        var green = new CouplingForm
        {
            Cells = (u, v, local) =>
            {
                local.Add(1, u.Gradient.X, v.Value);
                local.Add(1, u.Value, v.Gradient.X);
            },
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
        };
        green
            .AssembleMatrix(trial, test)
            .Entries()
            .Should()
            .NotBeEmpty()
            .And.OnlyContain(entry => Math.Abs(entry.Value) < 1e-13);

        static void OnFacet(FacetPoint u, FacetPoint v, LocalSystem local) =>
            local.Add(-u.Normal.X, u.Jump.Value, v.Average.Value);
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(48, 1)]
    [InlineData(48, 1e6)]
    public void A_multiplier_fixes_the_mean_of_a_pure_Neumann_problem(int cells, double size)
    {
        var assembler = new Assembler(FunctionSpace.Continuous(Mesh.Rectangle((0, 0), (size, size), cells, cells), 3));
        var mean = assembler.AssembleLoad(Standard.Load(_ => 1));
        var load = assembler.AssembleLoad(Standard.Load(at => 7 + 6 - 12 * at.X / size));
        var unknowns = assembler.AssembleMatrix(Standard.Stiffness).WithUnknown(mean, mean).Solve([.. load, 0]);
        unknowns[^1].ShouldBeWithin(1e-9, 7);
        assembler.ToField(unknowns.AsSpan(..^1)).Value((0, 0.3 * size)).ShouldBeWithin(1e-9, size * size / 2);
    }

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(0.375, 0.5)]
    [InlineData(0.31, 0.77)]
    [InlineData(1, 1)]
    public void A_point_load_acts_once_wherever_it_lies(double x, double y)
    {
        var scalar = FunctionSpace.Continuous(Mesh.UnitSquare(4), 2);
        var load = new Assembler(FunctionSpace.Product(scalar, scalar)).AssembleLoad(
            new Form { PointLoads = [new PointLoad((x, y), 3, Component: 1)] }
        );
        load[..scalar.DofCount].Should().AllBeEquivalentTo(0.0);
        load[scalar.DofCount..]
            .Zip(scalar.DofPositions, (share, at) => share * at.X * at.Y)
            .Sum()
            .ShouldBeWithin(1e-12, 3 * x * y);
    }

    [Fact]
    public void A_point_load_gives_Greens_function()
    {
        var mesh = Mesh.Rectangle((-1, -1), (1, 1), 16, 16);
        var space = FunctionSpace.Continuous(mesh, 3);
        using var solver = new FormSolver(space, Standard.Walls(space, at => -Math.Log(at.Length)));
        var solution = solver.Solve(Standard.Stiffness with { PointLoads = [new PointLoad((0, 0), double.Tau)] });
        solution.Value((0.5, 0)).ShouldBeWithin(2e-4, Math.Log(2));
    }

    [Fact]
    public void Dofs_map_to_unknowns_and_back()
    {
        var space = FunctionSpace.Continuous(Meshes.Distorted(3), 2);
        var assembler = new Assembler(space, new Constraints(space).Fix("left", at => at.Y));
        var field = Field.Interpolate(space, point => point.X + point.Y);
        assembler.ToField(assembler.ToUnknowns(field)).ShouldBeWithin(1e-15, field);
        assembler.DofOfUnknown.Select(dof => assembler.UnknownOfDof[dof]).Should().Equal(Enumerable.Range(0, 42));
    }

    [Fact]
    public void What_does_not_match_is_named()
    {
        var coarse = new Assembler(FunctionSpace.Continuous(Mesh.UnitSquare(2), 1));
        var fine = new Assembler(FunctionSpace.Continuous(Mesh.UnitSquare(3), 1));
        var small = coarse.AssembleMatrix(Standard.Mass);
        var large = fine.AssembleMatrix(Standard.Mass);
        var reversed = new CouplingForm { Cells = (u, v, local) => local.Add(1, v.Value, u.Value) };
        Refuses<ArgumentException>(() => reversed.AssembleMatrix(coarse, fine), "*different meshes*");
        Refuses<ArgumentException>(() => reversed.AssembleMatrix(fine, fine), "*trial function first*");
        Refuses<ArgumentException>(() => small + large, "*size 9*size 16*");
        Refuses<ArgumentException>(
            () =>
                SparseMatrix.FromBlocks([
                    [small, large],
                    [null, large],
                ]),
            "*block*"
        );
        Refuses<ArgumentException>(() => fine.ToUnknowns(Field.Zero(coarse.Space)), "*another space*");
        Refuses<ArgumentException>(
            () => fine.AssembleLoad(new Form { PointLoads = [new PointLoad((2, 2), 1)] }),
            "*outside*"
        );
    }

    private static Matrix<double> Sparse(int rows, int columns, Random random) =>
        CreateMatrix.Dense(rows, columns, (_, _) => random.Next(3) == 0 ? random.Next(9) - 4.0 : 0);

    private static RectangularMatrix Convert(Matrix<double> dense) =>
        RectangularMatrix.FromEntries(
            dense.RowCount,
            dense.ColumnCount,
            dense.EnumerateIndexed().Where(entry => entry.Item3 != 0)
        );
}
