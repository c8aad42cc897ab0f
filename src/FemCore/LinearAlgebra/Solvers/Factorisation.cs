using System.Numerics.Tensors;

namespace FemCore;

/// <summary>
/// An analysed pattern, and the factors of the last matrix that it was given. It throws if two threads use it at once.
/// </summary>
/// <param name="pattern">The pattern that was analysed.</param>
public abstract class Factorisation(SparsityPattern pattern) : IDisposable
{
    // With the diagonal scaled to 1, a mode that is this soft may be a null vector, and is worth a closer look.
    private const double SuspectStiffness = 1e-14;

    // The stiffness of a mode that is this soft is no more than the round-off in the matrix's entries.
    private const double RoundOffStiffness = 5e-16;

    private readonly Lock gate = new();
    private double[] diagonal = [];
    private int[]? diagonalEntries;
    private bool hasFactors;
    private bool isDisposed;

    /// <summary>The pattern that was analysed.</summary>
    public SparsityPattern Pattern => pattern;

    /// <summary>
    /// The processes whose matrices add up to the one that is factorised. By default it is this one alone.
    /// </summary>
    protected virtual ProcessGroup Processes => ProcessGroup.Alone;

    /// <summary>Whether the factors may still read the last matrix, whose values can otherwise be written over.</summary>
    internal virtual bool KeepsMatrix => true;

    /// <summary>The magnitudes of the last matrix's diagonal.</summary>
    private protected double[] Diagonal => diagonal;

    /// <summary>Replaces the factors with those of a matrix in the analysed pattern.</summary>
    /// <exception cref="FactorisationException">
    /// The matrix is singular, or not positive definite as declared.
    /// </exception>
    public void Factorise(SparseMatrix matrix)
    {
        using var use = Enter();
        ObjectDisposedException.ThrowIf(isDisposed, this);
        var other = matrix.Pattern;
        if (
            other != pattern
            && !(
                other.Kind == pattern.Kind
                && other.RowStarts.SequenceEqual(pattern.RowStarts)
                && other.Columns.SequenceEqual(pattern.Columns)
            )
        )
            throw new ArgumentException("The matrix does not have the pattern that was analysed.", nameof(matrix));
        hasFactors = false;
        ReadDiagonal(matrix);
        if (pattern.Size > 0)
            FactoriseCore(matrix);
        hasFactors = true;
    }

    /// <summary>Solves with the last factors.</summary>
    /// <exception cref="FactorisationException">
    /// The solution is not finite, or is made of round-off because the matrix is singular.
    /// </exception>
    public double[] Solve(ReadOnlySpan<double> rightHandSide)
    {
        using var use = Enter();
        var solution = Solve(rightHandSide, GC.AllocateUninitializedArray<double>(pattern.Size));
        if (!MayBeNullVector(solution, rightHandSide))
            return solution;

        // A step of inverse iteration measures the stiffness of the mode that dominates the solution.
        var load = new double[solution.Length];
        TensorPrimitives.Multiply(diagonal, solution, load);
        var response = Solve(load, new double[load.Length]);
        var stiffness = Math.Sqrt(DiagonalEnergy(solution) / DiagonalEnergy(response));
        return stiffness > RoundOffStiffness ? solution : throw Singular(solution);
    }

    /// <summary>Frees the factors.</summary>
    public void Dispose()
    {
        using var use = Enter();
        if (!isDisposed)
            Dispose(disposing: true);
        isDisposed = true;
        GC.SuppressFinalize(this);
    }

    /// <summary>Solves into an array of the matrix's size, for a caller that judges the solution itself.</summary>
    internal double[] Solve(ReadOnlySpan<double> rightHandSide, double[] solution)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        if (!hasFactors)
            throw new InvalidOperationException("There are no factors yet. Call Factorise first.");
        if (rightHandSide.Length != pattern.Size)
            throw new ArgumentException(
                Invariant(
                    $"The matrix has size {pattern.Size}, but the right-hand side has length {rightHandSide.Length}."
                ),
                nameof(rightHandSide)
            );
        if (pattern.Size > 0)
            SolveCore(rightHandSide, solution);
        if (double.IsFinite(Vectors.LargestMagnitude(solution)))
            return solution;
        throw new FactorisationException(
            double.IsFinite(Vectors.LargestMagnitude(rightHandSide))
                ? "The solution is not finite: the matrix is singular, or the right-hand side is too large for it."
                : "The solution is not finite, because the right-hand side is not."
        );
    }

    /// <summary>Whether a solution has next to no energy for its size.</summary>
    internal bool MayBeNullVector(double[] solution, ReadOnlySpan<double> rightHandSide) =>
        Math.Abs(Vectors.Dot(solution, rightHandSide)) < SuspectStiffness * DiagonalEnergy(solution);

    internal FactorisationException Singular(double[] nullVector) =>
        new(
            "The matrix is singular to working precision, as when a boundary condition is missing. "
                + "The mode that it leaves free "
                + $"is largest at {pattern.Describe(TensorPrimitives.IndexOfMaxMagnitude(nullVector))}."
        );

    /// <summary>
    /// Takes the memory of the factors now, unless they exist, so that the first factorisation need not wait for it.
    /// </summary>
    internal void Reserve()
    {
        if (!hasFactors && !isDisposed)
            ReserveCore();
    }

    private protected virtual void ReserveCore() { }

    /// <summary>Computes the factors of a matrix that is not empty and has the analysed pattern.</summary>
    protected abstract void FactoriseCore(SparseMatrix matrix);

    /// <summary>
    /// Fills <paramref name="solution"/>. Both spans have the matrix's size, and they do not overlap.
    /// </summary>
    protected abstract void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution);

    /// <summary>Frees what a derived class holds.</summary>
    /// <param name="disposing">False in a finaliser.</param>
    protected virtual void Dispose(bool disposing) { }

    private SoleUse Enter() => new(gate, nameof(Factorisation));

    /// <summary>The energy of a vector as rough as rounding errors are, for which only the diagonal counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double DiagonalEnergy(double[] vector)
    {
        var sum = 0.0;
        for (var row = 0; row < vector.Length; row++)
            sum += diagonal[row] * vector[row] * vector[row];
        return sum;
    }

    private void ReadDiagonal(SparseMatrix matrix)
    {
        if (diagonal.Length != matrix.Size)
            diagonal = new double[matrix.Size];
        var entries = diagonalEntries ??= [.. Enumerable.Range(0, matrix.Size).Select(EntryOf)];
        var values = matrix.Values;
        for (var row = 0; row < entries.Length; row++)
            diagonal[row] = entries[row] < 0 ? 0 : Math.Abs(values[entries[row]]);
        Processes.Sum(diagonal);

        int EntryOf(int row)
        {
            var first = pattern.RowStarts[row];
            var place = pattern.Columns[first..pattern.RowStarts[row + 1]].BinarySearch(row);
            return place < 0 ? -1 : first + place;
        }
    }
}
