using System.Numerics.Tensors;

namespace FemCore;

/// <summary>Solves with some factors, which may be those of a nearby matrix.</summary>
internal delegate void ApproximateSolve(ReadOnlySpan<double> rightHandSide, Span<double> solution);

/// <summary>
/// Iterative refinement against a general matrix, for factors whose pivots were not chosen by their size (Li and
/// Demmel, 1998). Errors are measured in the units that the <see cref="PivotScales"/> give the unknowns.
/// </summary>
internal sealed class RefinedSolve
{
    private const double RoundOff = 4e-16;
    private const double AcceptedBackwardError = 1e-13;

    // Refinement goes on while each step at least halves the error.
    private const double SlowestContraction = 0.5;
    private const int MostSteps = 30;

    // If a backward stable solve misses a known solution by this share, the matrix is singular to working precision.
    private const double SingularError = 1e-2;

    // A singular matrix cannot meet a load of which this share is left over.
    private const double UnmetLoad = 1e-6;

    // Up to this size, a solver with pivoting gives its own verdict on a singular matrix in a moment.
    private const int LargestToHandOver = 2000;

    private readonly SparseMatrix matrix;
    private readonly ApproximateSolve approximate;
    private readonly double[] units;
    private readonly double[] rowSizes;
    private double[]? nullVector;

    private RefinedSolve(SparseMatrix matrix, double[] pivotScales, ApproximateSolve approximate)
    {
        this.matrix = matrix;
        this.approximate = approximate;
        units = Array.ConvertAll(pivotScales, scale => 1 / Math.Sqrt(Math.Abs(scale)));
        rowSizes = matrix.MultiplyMagnitudes(units);
    }

    /// <summary>The refined solve, or null if a known solution shows that the factors are not good enough.</summary>
    public static RefinedSolve? Test(SparseMatrix matrix, double[] pivotScales, ApproximateSolve approximate)
    {
        var refined = new RefinedSolve(matrix, pivotScales, approximate);
        var known = Probe.Positive(matrix.Size);
        TensorPrimitives.Multiply(known, refined.units, known);
        var error = new double[matrix.Size];
        if (!refined.Refine(matrix.Multiply(known), error, out _))
            return null;
        TensorPrimitives.Subtract(error, known, error);
        if (LargestRatio(error, refined.units) < SingularError)
            return refined;
        refined.nullVector = error;
        return matrix.Size <= LargestToHandOver ? null : refined;
    }

    /// <summary>Returns whether the solution is backward stable.</summary>
    /// <exception cref="FactorisationException">The matrix is singular, and the load is not in its range.</exception>
    public bool TrySolve(ReadOnlySpan<double> rightHandSide, Span<double> solution, Factorisation owner)
    {
        var isStable = Refine(rightHandSide, solution, out var residual);
        if (nullVector is not null && residual > UnmetLoad * LargestRatio(rightHandSide, rowSizes))
            throw owner.Singular(nullVector);

        // The owner names a load that is not finite.
        return isStable || !double.IsFinite(TensorPrimitives.Sum(rightHandSide));
    }

    private static double LargestRatio(ReadOnlySpan<double> values, double[] scales)
    {
        var largest = 0.0;
        for (var row = 0; row < scales.Length; row++)
            largest = Math.Max(largest, Math.Abs(values[row] / scales[row]));
        return largest;
    }

    private bool Refine(ReadOnlySpan<double> rightHandSide, Span<double> solution, out double error)
    {
        var correction = new double[matrix.Size];
        var previous = double.PositiveInfinity;
        approximate(rightHandSide, solution);
        for (var step = 0; ; step++)
        {
            var residual = matrix.Multiply(solution);
            TensorPrimitives.Subtract(rightHandSide, residual, residual);
            error = LargestRatio(residual, rowSizes);
            var size = LargestRatio(solution, units);
            if (error <= RoundOff * size || !(error < SlowestContraction * previous) || step == MostSteps)
                return error <= AcceptedBackwardError * size && double.IsFinite(size);
            approximate(residual, correction);
            TensorPrimitives.Add(solution, correction, solution);
            previous = error;
        }
    }
}
