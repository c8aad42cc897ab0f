namespace FemCore;

/// <summary>
/// The solves with a general matrix whose factors need care. They are refined while that works, and are otherwise left
/// to CSparse, which pivots.
/// </summary>
internal sealed class GeneralSolve : IDisposable
{
    private readonly SparseMatrix matrix;
    private readonly RefinedSolve? refined;
    private Factorisation? pivoted;

    /// <summary>Without a refined solve, CSparse factorises at once.</summary>
    public GeneralSolve(SparseMatrix matrix, RefinedSolve? refined)
    {
        this.matrix = matrix;
        this.refined = refined;
        pivoted = refined is null ? Pivot() : null;
    }

    public void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution, Factorisation owner)
    {
        if (refined?.TrySolve(rightHandSide, solution, owner) == true)
            return;
        pivoted ??= Pivot();
        pivoted.Solve(rightHandSide, new double[solution.Length]).CopyTo(solution);
    }

    public void Dispose() => pivoted?.Dispose();

    private Factorisation Pivot()
    {
        var factors = LinearSolver.CSparse.Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        return factors;
    }
}
