using CSparse;
using CSparse.Double.Factorization;
using CSparse.Factorization;
using CSparse.Ordering;

namespace FemCore;

/// <summary>CSparse.NET's factorisations, with a minimum-degree ordering.</summary>
internal sealed class CSparseSolver : LinearSolver
{
    internal override int BytesPerEntry => sizeof(double) + sizeof(int);

    public override Factorisation Analyse(SparsityPattern pattern) => new Factors(pattern);

    private sealed class Factors(SparsityPattern pattern) : Factorisation(pattern)
    {
        // Keeping a diagonal pivot that is this large against its column preserves the ordering.
        private const double PivotThreshold = 0.01;

        private ISparseFactorization<double>? factors;
        private int[]? ordering;

        protected override void FactoriseCore(SparseMatrix matrix)
        {
            var cancellationToken = Parallelism.CancellationToken;
            if (!cancellationToken.CanBeCanceled)
            {
                factors = Compute(matrix, cancellationToken);
                return;
            }

            // CSparse can be stopped only at long intervals, so a cancelled factorisation is left to end on a thread of
            // its own.
            var work = Task.Factory.StartNew(
                () => Compute(matrix, cancellationToken),
                cancellationToken,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            Task.WaitAny([work], cancellationToken);
            factors = work.GetAwaiter().GetResult();
        }

        private ISparseFactorization<double> Compute(SparseMatrix matrix, CancellationToken cancellationToken)
        {
            RequireEntriesInEveryRow(matrix);
            var columns = matrix.ToCSparse();
            var progress = new CancellationCheck(cancellationToken);
            ordering ??= AMD.Generate(columns, ColumnOrdering.MinimumDegreeAtPlusA);
            try
            {
                return Pattern.IsSymmetric
                    ? SparseCholesky.Create(columns, ordering, progress)
                    : SparseLU.Create(columns, ordering, PivotThreshold, progress);
            }
            catch (Exception exception) when (exception.GetType() == typeof(Exception))
            {
                throw new FactorisationException(
                    Pattern.IsSymmetric
                        ? "The matrix is not positive definite, or is singular."
                        : "The matrix is singular, as when a boundary condition is missing.",
                    exception
                );
            }
        }

        protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution) =>
            factors!.Solve(rightHandSide, solution);

        private static void RequireEntriesInEveryRow(SparseMatrix matrix)
        {
            var hasEntry = new bool[matrix.Size];
            foreach (var (row, _, value) in matrix.Entries())
                hasEntry[row] |= value != 0;
            if (Array.IndexOf(hasEntry, false) is var empty and >= 0)
                throw PivotScales.EmptyRow(matrix, empty);
        }
    }

    /// <summary>CSparse takes no token, but it reports its progress.</summary>
    private sealed class CancellationCheck(CancellationToken cancellationToken) : IProgress<double>
    {
        public void Report(double value) => cancellationToken.ThrowIfCancellationRequested();
    }
}
