using System.Numerics.Tensors;
using MathNet.Numerics.Providers.SparseSolver;

namespace FemCore;

/// <summary>
/// A solver behind MathNet's provider interface, which wraps MKL's DSS. That takes compressed rows counted from 0, with
/// rising columns, every diagonal entry present, and the upper triangle alone of a symmetric matrix. It keeps nothing
/// between calls.
/// </summary>
internal sealed class MathNetSolver(ISparseSolverProvider provider) : LinearSolver
{
    public static MathNetSolver? FindMkl() =>
        SparseSolverControl.TryUseNativeMKL() ? IfItWorks(SparseSolverControl.Provider) : null;

    /// <summary>Some of MathNet's native builds load, but leave the sparse solver out.</summary>
    public static MathNetSolver? IfItWorks(ISparseSolverProvider provider)
    {
        var solver = new MathNetSolver(provider);
        var matrix = SparseMatrix.FromEntries(2, [(0, 0, 2), (0, 1, 1), (1, 1, 4)]);
        try
        {
            using var factors = solver.Analyse(matrix.Pattern);
            factors.Factorise(matrix);
            factors.Solve([3, 4]);
            return solver;
        }
        catch (Exception exception) when (exception is TypeLoadException or FactorisationException)
        {
            return null;
        }
    }

    public override Factorisation Analyse(SparsityPattern pattern) => new Deferred(pattern, provider);

    private sealed class Deferred(SparsityPattern pattern, ISparseSolverProvider provider) : Factorisation(pattern)
    {
        // DSS answers for a singular matrix too, so a solution must show that it meets its load this closely.
        private const double LargestResidual = 1e-6;

        private SparseMatrix? stored;

        protected override void FactoriseCore(SparseMatrix matrix) => stored = matrix.WithDiagonal();

        protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
        {
            var rows = stored!.Pattern.Rows;
            var result = new double[Pattern.Size];
            var (structure, type) = Pattern.IsSymmetric
                ? (DssMatrixStructure.Symmetric, DssMatrixType.PositiveDefinite)
                : (DssMatrixStructure.Nonsymmetric, DssMatrixType.Indefinite);
            var status = provider.Solve(
                structure,
                type,
                DssSystemType.DontTranspose,
                Pattern.Size,
                Pattern.Size,
                rows.Members.Length,
                rows.Starts,
                rows.Members,
                stored.ValueArray,
                1,
                rightHandSide.ToArray(),
                result
            );
            if (status == DssStatus.MKL_DSS_OUT_OF_MEMORY)
                throw new InsufficientMemoryException(
                    Invariant($"MKL ran out of memory for {Pattern.Size:N0} unknowns.")
                );
            if (status != DssStatus.MKL_DSS_SUCCESS)
                throw new FactorisationException(
                    $"MKL failed with {status}: "
                        + $"the matrix may be {(Pattern.IsSymmetric ? "not positive definite" : "singular")}."
                );
            var residual = TensorPrimitives.Distance(stored.Multiply(result), rightHandSide);
            if (residual > LargestResidual * TensorPrimitives.Norm(stored.MultiplyMagnitudes(result)))
                throw new FactorisationException("MKL's solution does not meet its load: the matrix may be singular.");
            result.CopyTo(solution);
        }
    }
}
