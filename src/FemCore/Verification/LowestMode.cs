using System.Numerics.Tensors;

namespace FemCore.Verification;

/// <summary>
/// The lowest eigenvalue of a symmetric matrix whose diagonal is scaled to 1, by bisection on a shift that makes it
/// definite.
/// </summary>
internal static class LowestMode
{
    private const double RoundOff = 1e-13;

    /// <summary>The eigenvalue, and the unknown at which its mode is largest; null if it is safely positive.</summary>
    public static (double Eigenvalue, int Unknown)? Find(SparseMatrix matrix)
    {
        using var factors = LinearSolver.Managed.Analyse(matrix.Pattern);
        if (IsDefinite(-RoundOff))
            return null;
        var low = RoundOff;
        var high = 1e12;
        while (high > 1.02 * low)
            (low, high) = Math.Sqrt(low * high) is var middle && IsDefinite(middle) ? (low, middle) : (middle, high);
        if (!IsDefinite(high))
            return (-high, 0);

        // Just above the threshold, inverse iteration finds the mode at once.
        var mode = factors.Solve(Probe.Positive(matrix.Size));
        return (high < 10 * RoundOff ? 0 : -high, TensorPrimitives.IndexOfMaxMagnitude(factors.Solve(mode)));

        bool IsDefinite(double shift)
        {
            var values = matrix.Values.ToArray();
            for (var row = 0; row < matrix.Size; row++)
            {
                ref var diagonal = ref values[matrix.Pattern.IndexOf(row, row)];
                diagonal += shift * (diagonal == 0 ? 1 : Math.Abs(diagonal));
            }

            try
            {
                factors.Factorise(new SparseMatrix(values, matrix.Pattern));
                return true;
            }
            catch (FactorisationException)
            {
                return false;
            }
        }
    }
}
