using System.Numerics.Tensors;

namespace FemCore;

/// <summary>
/// The factors of a solver that may stop short, as an iterative one does. Each solve is checked against the matrix,
/// and finished by GCR if need be, so that a small correction means a small error whatever solver is plugged in.
/// </summary>
internal sealed class CheckedFactorisation(Factorisation inner, ProcessGroup processes) : Factorisation(inner.Pattern)
{
    private const double Tolerance = 1e-6;

    private SparseMatrix? matrix;

    // Rows are divided by these, which gives them all the same unit.
    private double[] rowScales = [];

    protected override ProcessGroup Processes => processes;

    private protected override void ReserveCore() => inner.Reserve();

    protected override void FactoriseCore(SparseMatrix matrix)
    {
        this.matrix = matrix;
        inner.Factorise(matrix);
        rowScales = matrix.MultiplyMagnitudes([.. Diagonal.Select(entry => entry > 0 ? 1 / Math.Sqrt(entry) : 0)]);
        processes.Sum(rowScales);
        rowScales.AsSpan().Replace(0, 1);
    }

    protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        var residual = new double[rightHandSide.Length];
        TensorPrimitives.Divide(rightHandSide, rowScales, residual);
        var sum = new double[residual.Length];
        var test = new ConvergenceTest(Tolerance);
        new ConjugateResiduals(Search).Reduce(residual, sum, test);
        if (!test.IsMet)
            throw new FactorisationException(
                Invariant($"The linear solver left a relative residual of {test.History[^1]:0.0e+0}. ")
                    + "The matrix is singular, or the solver does not converge."
            );
        sum.CopyTo(solution);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>The solver gets a load of size 1, in case its tolerance is an absolute one.</summary>
    private (double[], double[]) Search(ReadOnlySpan<double> residual)
    {
        var load = new double[residual.Length];
        TensorPrimitives.Multiply(residual, rowScales, load);
        TensorPrimitives.Divide(load, Vectors.LargestMagnitude(load), load);
        var direction = inner.Solve(load, new double[load.Length]);
        var image = matrix!.Multiply(direction);
        processes.Sum(image);
        TensorPrimitives.Divide(image, rowScales, image);
        return (direction, image);
    }
}
