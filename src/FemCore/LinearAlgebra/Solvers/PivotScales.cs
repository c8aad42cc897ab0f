namespace FemCore;

/// <summary>
/// The pivot that each unknown of a general matrix can expect, with its sign. That is its diagonal entry or, for a
/// multiplier that has none, the Schur complement −Σ aᵢⱼ aⱼᵢ / aⱼⱼ. So the scales follow the units of the unknowns.
/// </summary>
internal static class PivotScales
{
    // A diagonal whose share of its row is this much smaller than in a neighbouring row counts as missing.
    private const double Negligible = 1e-8;

    // Pressures take their scale from velocities, and a multiplier of the mean pressure from pressures.
    private const int Rounds = 3;

    /// <exception cref="FactorisationException">A row has only zeros.</exception>
    public static double[] Of(SparseMatrix matrix)
    {
        var rows = matrix.Pattern.Rows;
        var largest = new double[matrix.Size];
        var shares = new double[matrix.Size];
        for (var row = 0; row < matrix.Size; row++)
        {
            foreach (var value in matrix.Values[rows.Starts[row]..rows.Starts[row + 1]])
                largest[row] = Math.Max(largest[row], Math.Abs(value));
            shares[row] = largest[row] > 0 ? Math.Abs(matrix[row, row]) / largest[row] : throw EmptyRow(matrix, row);
        }

        var scales = new double[matrix.Size];
        for (var row = 0; row < matrix.Size; row++)
        {
            var nearby = 0.0;
            foreach (var column in rows[row])
                nearby = Math.Max(nearby, shares[column]);
            scales[row] = shares[row] > Negligible * nearby ? matrix[row, row] : 0;
        }

        for (var round = 0; round < Rounds && scales.Contains(0); round++)
        {
            var known = scales;
            scales = [.. known.Select((scale, row) => scale != 0 ? scale : SchurComplement(matrix, row, known))];
        }

        return [.. scales.Select((scale, row) => scale != 0 ? scale : largest[row])];
    }

    public static FactorisationException EmptyRow(SparseMatrix matrix, int row) =>
        new(
            $"The matrix is singular: it has only zeros for {matrix.Pattern.Describe(row)}. "
                + "A form may lack its bilinear term there."
        );

    /// <summary>The terms add up by their magnitudes, so that they cannot cancel.</summary>
    private static double SchurComplement(SparseMatrix matrix, int row, double[] known)
    {
        var sum = 0.0;
        var size = 0.0;
        var rows = matrix.Pattern.Rows;
        for (var index = rows.Starts[row]; index < rows.Starts[row + 1]; index++)
        {
            var column = rows.Members[index];
            var term = known[column] == 0 ? 0 : matrix.Values[index] / known[column] * matrix[column, row];
            sum -= term;
            size += Math.Abs(term);
        }

        return Math.CopySign(size, sum);
    }
}
