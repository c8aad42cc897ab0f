using MathNet.Numerics.Providers.SparseSolver;

namespace FemCore;

/// <summary>
/// A solver behind MathNet's provider interface, which wraps MKL's DSS. That takes compressed rows counted from 0, with
/// rising columns, every diagonal entry present, and the upper triangle alone of a symmetric matrix. It keeps nothing
/// between calls.
/// </summary>
internal sealed class MathNetSolver(ISparseSolverProvider provider) : LinearSolver
{
    public static MathNetSolver FindMkl() =>
        SparseSolverControl.TryUseNativeMKL()
            ? new MathNetSolver(SparseSolverControl.Provider)
            : throw new DllNotFoundException(
                "MKL was not found. Add the package MathNet.Numerics.Providers.MKL to the application, "
                    + "with the native one for its platform, such as MathNet.Numerics.MKL.Win-x64."
            );

    public override Factorisation Analyse(SparsityPattern pattern) => new Deferred(pattern, provider);

    private sealed class Deferred(SparsityPattern pattern, ISparseSolverProvider provider) : Factorisation(pattern)
    {
        private SparseMatrix? stored;

        protected override void FactoriseCore(SparseMatrix matrix) =>
            stored = Enumerable.Range(0, matrix.Size).All(row => Pattern.IndexOf(row, row) >= 0)
                ? matrix
                : SparseMatrix.FromEntries(
                    matrix.Size,
                    matrix.Entries().Concat(Enumerable.Range(0, matrix.Size).Select(row => (row, row, 0.0))),
                    Pattern.Kind
                );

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
            result.CopyTo(solution);
        }
    }
}
