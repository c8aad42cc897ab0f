using System.Numerics.Tensors;

namespace FemCore;

/// <summary>An analysed pattern, and the factors of the last matrix that it was given. Use it from one thread at a time.</summary>
/// <param name="pattern">The pattern that was analysed.</param>
public abstract class Factorisation(SparsityPattern pattern) : IDisposable
{
    private bool hasFactors;
    private bool isDisposed;

    /// <summary>The pattern that was analysed.</summary>
    public SparsityPattern Pattern => pattern;

    /// <summary>Replaces the factors with those of a matrix in the analysed pattern.</summary>
    /// <exception cref="FactorisationException">The matrix is singular, or not positive definite as declared.</exception>
    public void Factorise(SparseMatrix matrix)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        var other = matrix.Pattern;
        if (other != pattern
            && !(other.Kind == pattern.Kind && other.RowStarts.SequenceEqual(pattern.RowStarts) && other.Columns.SequenceEqual(pattern.Columns)))
            throw new ArgumentException("The matrix does not have the pattern that was analysed.", nameof(matrix));
        hasFactors = false;
        if (pattern.Size > 0)
            FactoriseCore(matrix);
        hasFactors = true;
    }

    /// <summary>Solves with the last factors.</summary>
    /// <exception cref="FactorisationException">The solution is not finite.</exception>
    public double[] Solve(ReadOnlySpan<double> rightHandSide) => Solve(rightHandSide, GC.AllocateUninitializedArray<double>(pattern.Size));

    /// <summary>The same, into an array of the matrix's size.</summary>
    internal double[] Solve(ReadOnlySpan<double> rightHandSide, double[] solution)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        if (!hasFactors)
            throw new InvalidOperationException("There are no factors yet. Call Factorise first.");
        if (rightHandSide.Length != pattern.Size)
            throw new ArgumentException(
                Invariant($"The matrix has size {pattern.Size}, but the right-hand side has length {rightHandSide.Length}."), nameof(rightHandSide));
        if (pattern.Size > 0)
            SolveCore(rightHandSide, solution);
        return double.IsFinite(TensorPrimitives.Sum(solution))
            ? solution
            : throw new FactorisationException("The solution is not finite: the matrix is singular, or it or the right-hand side is not finite.");
    }

    /// <summary>Frees the factors.</summary>
    public void Dispose()
    {
        if (!isDisposed)
            Dispose(disposing: true);
        isDisposed = true;
        GC.SuppressFinalize(this);
    }

    /// <summary>Takes the memory of the factors now, unless they exist, so that the first factorisation need not wait for it.</summary>
    internal void Reserve()
    {
        if (!hasFactors && !isDisposed)
            ReserveCore();
    }

    private protected virtual void ReserveCore()
    {
    }

    /// <summary>Computes the factors of a matrix that is not empty and has the analysed pattern.</summary>
    protected abstract void FactoriseCore(SparseMatrix matrix);

    /// <summary>Fills <paramref name="solution"/>. Both spans have the matrix's size, and they do not overlap.</summary>
    protected abstract void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution);

    /// <summary>Frees what a derived class holds.</summary>
    /// <param name="disposing">False in a finaliser.</param>
    protected virtual void Dispose(bool disposing)
    {
    }
}
