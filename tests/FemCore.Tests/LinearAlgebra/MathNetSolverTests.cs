using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Providers.SparseSolver;

namespace FemCore.Tests;

public class MathNetSolverTests
{
    [Fact]
    public void A_symmetric_form_is_solved_through_the_provider()
    {
        using var solver = new FormSolver(
            FunctionSpace.Discontinuous(Meshes.Distorted(2), 2),
            null,
            new MathNetSolver(new StandIn())
        );
        solver.Solve(Poisson.Create(_ => -2, at => at.X * at.X)).Value((0.3, 0.4)).ShouldBeWithin(1e-10, 0.09);
    }

    [Fact]
    public void A_general_matrix_gets_its_missing_diagonal_and_is_not_transposed() =>
        Solve(new StandIn()).Should().Equal(3, 1);

    [Fact]
    public void Status_codes_and_a_missing_library_become_exceptions()
    {
        Refuses<FactorisationException>(
            () => Solve(new StandIn(DssStatus.MKL_DSS_ZERO_PIVOT)),
            "*ZERO_PIVOT*singular*"
        );
        Refuses<InsufficientMemoryException>(
            () => Solve(new StandIn(DssStatus.MKL_DSS_OUT_OF_MEMORY)),
            "*out of memory*"
        );
        if (PardisoSolver.Find() is null)
            Refuses<DllNotFoundException>(LinearSolver.Mkl, "*MKLROOT*Add the package MathNet.Numerics.Providers.MKL*");
    }

    [Fact]
    public void A_provider_without_a_sparse_solver_is_not_trusted()
    {
        MathNetSolver.IfItWorks(new StandIn()).Should().NotBeNull();
        MathNetSolver.IfItWorks(new StandIn(status: null)).Should().BeNull();
    }

    private static double[] Solve(StandIn provider)
    {
        var matrix = SparseMatrix.FromEntries(2, [(0, 1, 2), (1, 0, 4)]);
        using var factors = new MathNetSolver(provider).Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        return factors.Solve([2, 12]);
    }

    /// <summary>Checks what MKL's DSS requires, and solves densely.</summary>
    private sealed class StandIn(DssStatus? status = DssStatus.MKL_DSS_SUCCESS) : ISparseSolverProvider
    {
        public DssStatus Solve(
            DssMatrixStructure matrixStructure,
            DssMatrixType matrixType,
            DssSystemType systemType,
            int rows,
            int cols,
            int nnz,
            int[] rowIdx,
            int[] colPtr,
            double[] values,
            int nRhs,
            double[] rhs,
            double[] solution
        )
        {
            var isSymmetric = matrixStructure == DssMatrixStructure.Symmetric;
            var dense = Matrix<double>.Build.Dense(rows, cols);
            (cols, rowIdx.Length, rowIdx[0], rowIdx[^1], colPtr.Length, values.Length, nRhs, systemType)
                .Should()
                .Be((rows, rows + 1, 0, nnz, nnz, nnz, 1, DssSystemType.DontTranspose));
            matrixType.Should().Be(isSymmetric ? DssMatrixType.PositiveDefinite : DssMatrixType.Indefinite);
            for (var row = 0; row < rows; row++)
            {
                colPtr[rowIdx[row]..rowIdx[row + 1]]
                    .Should()
                    .BeInAscendingOrder()
                    .And.Contain(row)
                    .And.OnlyContain(column => !isSymmetric || column >= row);
                for (var entry = rowIdx[row]; entry < rowIdx[row + 1]; entry++)
                    dense[row, colPtr[entry]] = values[entry];
            }

            (isSymmetric ? dense + dense.StrictlyUpperTriangle().Transpose() : dense)
                .Solve(CreateVector.Dense(rhs))
                .ToArray()
                .CopyTo(solution, 0);
            return status ?? throw new EntryPointNotFoundException();
        }

        public bool IsAvailable() => true;

        public void InitializeVerify() => throw new NotSupportedException();

        public void FreeResources() => throw new NotSupportedException();

        DssStatus ISparseSolverProvider<float>.Solve(
            DssMatrixStructure s,
            DssMatrixType t,
            DssSystemType y,
            int m,
            int n,
            int z,
            int[] r,
            int[] c,
            float[] v,
            int k,
            float[] b,
            float[] x
        ) => throw new NotSupportedException();

        DssStatus ISparseSolverProvider<Complex>.Solve(
            DssMatrixStructure s,
            DssMatrixType t,
            DssSystemType y,
            int m,
            int n,
            int z,
            int[] r,
            int[] c,
            Complex[] v,
            int k,
            Complex[] b,
            Complex[] x
        ) => throw new NotSupportedException();

        DssStatus ISparseSolverProvider<Complex32>.Solve(
            DssMatrixStructure s,
            DssMatrixType t,
            DssSystemType y,
            int m,
            int n,
            int z,
            int[] r,
            int[] c,
            Complex32[] v,
            int k,
            Complex32[] b,
            Complex32[] x
        ) => throw new NotSupportedException();
    }
}
