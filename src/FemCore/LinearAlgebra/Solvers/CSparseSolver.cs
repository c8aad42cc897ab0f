using CSparse;
using CSparse.Double.Factorization;
using CSparse.Factorization;
using CSparse.Ordering;

namespace FemCore;

/// <summary>CSparse.NET's factorisations, with a minimum-degree ordering.</summary>
internal sealed class CSparseSolver : LinearSolver
{
    public override Factorisation Analyse(SparsityPattern pattern) => new Factors(pattern);

    private sealed class Factors(SparsityPattern pattern) : Factorisation(pattern)
    {
        // Keeping a diagonal pivot that is this large against its column preserves the ordering.
        private const double PivotThreshold = 0.01;

        private ISparseFactorization<double>? factors;
        private int[]? ordering;

        protected override void FactoriseCore(SparseMatrix matrix)
        {
            var columns = matrix.ToCSparse();
            ordering ??= AMD.Generate(columns, ColumnOrdering.MinimumDegreeAtPlusA);
            try
            {
                factors = Pattern.IsSymmetric ? SparseCholesky.Create(columns, ordering) : SparseLU.Create(columns, ordering, PivotThreshold);
            }
            catch (Exception exception) when (exception.GetType() == typeof(Exception))
            {
                throw new FactorisationException(
                    Pattern.IsSymmetric ? "The matrix is not positive definite." : "The matrix is singular, as when a boundary condition is missing.", exception);
            }
        }

        protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution) => factors!.Solve(rightHandSide, solution);
    }
}
