namespace FemCore.Tests;

public class SolverTests
{
    [Theory]
    [InlineData(false, MatrixKind.SymmetricPositiveDefinite)]
    [InlineData(true, MatrixKind.SymmetricPositiveDefinite)]
    [InlineData(false, MatrixKind.General)]
    [InlineData(true, MatrixKind.General)]
    public void The_supernodal_factors_agree_with_CSparse_with_either_kernel(bool isWide, MatrixKind kind)
    {
        // The factors are used directly, so that no fallback can stand in for them.
        using var threads = Parallelism.Limit(3);
        var matrix = Matrix(16, kind);
        using var factors = new TypedFactors<double>(new(matrix.Pattern));
        factors.Factorise(matrix.ValueArray, TileKernel.Of(isWide)).Should().BeNull();
        var load = RandomVector(matrix.Size, 1);
        var solution = new double[matrix.Size];
        factors.Solve(load, solution);
        Distance(solution, Solve(LinearSolver.CSparse, matrix, load)).Should().BeLessThan(1e-10);
    }

    [Fact]
    public void Random_patterns_without_positions_are_solved() =>
        Gen.Select(Gen.Int[1, 300], Gen.Int[0, 4], Gen.Int[0, 999], Gen.Bool)
            .ForAll(40, sample =>
            {
                var (size, links, seed, isSymmetric) = sample;
                var random = new Random(seed);
                var entries = Enumerable
                    .Range(0, links * size)
                    .SelectMany(_ =>
                    {
                        var i = random.Next(size);
                        var j = random.Next(size);
                        var value = random.NextDouble();
                        return new[]
                        {
                            (i, j, -value),
                            (i, i, value),
                            (j, j, value),
                            isSymmetric ? (j, i, -value) : (j, j, 0.0),
                        };
                    });
                var matrix = SparseMatrix.FromEntries(
                    size,
                    [.. entries, .. Enumerable.Range(0, size).Select(i => (i, i, 1.0))],
                    isSymmetric ? MatrixKind.SymmetricPositiveDefinite : MatrixKind.General
                );
                var expected = RandomVector(size, seed);
                Distance(Solve(LinearSolver.Managed, matrix, matrix.Multiply(expected)), expected)
                    .Should()
                    .BeLessThan(1e-12);
            });

    [Fact]
    public void Threads_change_no_bit()
    {
        var results = ((int[])[1, 2, 5])
            .Select(threads =>
            {
                using var limit = Parallelism.Limit(threads);
                var matrix = Matrix(20, MatrixKind.SymmetricPositiveDefinite);
                return Solve(LinearSolver.Managed, matrix, RandomVector(matrix.Size, 2));
            })
            .ToList();
        results.Should().AllSatisfy(result => result.SequenceEqual(results[0]).Should().BeTrue());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-17)]
    public void A_bad_pivot_hands_over_to_pivoting(double pivot) =>
        Distance(
                Solve(
                    LinearSolver.Managed,
                    SparseMatrix.FromEntries(2, [(0, 0, pivot), (0, 1, 1), (1, 0, 1), (1, 1, 1)]),
                    [2, 5]
                ),
                [3, 2]
            )
            .Should()
            .BeLessThan(1e-14);

    [Fact]
    public void Matrices_convert_both_ways()
    {
        var matrix = Matrix(2, MatrixKind.SymmetricPositiveDefinite);
        var vector = RandomVector(matrix.Size, 3);
        SparseMatrix[] copies =
        [
            SparseMatrix.FromMathNet(matrix.ToMathNet()),
            SparseMatrix.FromCSparse(matrix.ToCSparse(), MatrixKind.SymmetricPositiveDefinite),
            new(matrix.Pattern, matrix.Values),
        ];
        copies
            .Should()
            .AllSatisfy(copy => Distance(copy.Multiply(vector), matrix.Multiply(vector)).Should().BeLessThan(1e-14));
        SparseMatrix.FromEntries(2, [(0, 1, 7)]).ToMathNet()[0, 1].Should().Be(7);
    }

    [Fact]
    public void Bad_matrices_are_refused()
    {
        var indefinite = SparseMatrix.FromEntries(
            2,
            [(0, 0, 1), (0, 1, 2), (1, 0, 2), (1, 1, 1)],
            MatrixKind.SymmetricPositiveDefinite
        );
        Refuses<FactorisationException>(
            () => Solve(LinearSolver.Managed, indefinite, [1, 1]),
            "*not positive definite*row 1*"
        );
        Refuses<FactorisationException>(
            () => Solve(LinearSolver.CSparse, indefinite, [1, 1]),
            "*not positive definite*"
        );
        Refuses<FactorisationException>(
            () => Solve(LinearSolver.Managed, SparseMatrix.FromEntries(2, [(0, 0, 1), (1, 0, 1)]), [1, 1]),
            "*singular*"
        );
        Refuses<ArgumentException>(
            () => SparseMatrix.FromEntries(2, [(0, 1, 1)], MatrixKind.SymmetricPositiveDefinite),
            "*not symmetric*"
        );
        using var factors = LinearSolver.Managed.Analyse(indefinite.Pattern);
        Refuses<InvalidOperationException>(() => factors.Solve([1, 1]), "*Factorise first*");
        factors
            .Invoking(it => it.Factorise(SparseMatrix.FromEntries(2, [])))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*pattern*");
    }

    private static SparseMatrix Matrix(int cells, MatrixKind kind) =>
        new Assembler(FunctionSpace.Continuous(Meshes.Distorted(cells), 3)).AssembleMatrix(
            new()
            {
                Kind = kind,
                Cells = (point, local) =>
                {
                    local.Add(1, point.Gradient, point.Gradient);
                    local.Add(
                        10,
                        kind == MatrixKind.General ? point.Value + point.Gradient.X : point.Value,
                        point.Value
                    );
                },
                InteriorFacets = (facet, local) =>
                    local.Add(facet.Length, facet.Jump.NormalDerivative, facet.Jump.NormalDerivative),
            }
        );

    private static double[] Solve(LinearSolver solver, SparseMatrix matrix, double[] load)
    {
        using var factors = solver.Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        return factors.Solve(load);
    }

    private static double[] RandomVector(int size, int seed) =>
        new Random(seed) is var random ? [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.3)] : [];

    private static double Distance(double[] actual, double[] expected) =>
        actual.Zip(expected, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs);
}
