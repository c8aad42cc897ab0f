namespace FemCore;

/// <summary>Small least-squares problems whose columns may be nearly dependent.</summary>
internal static class LeastSquares
{
    /// <summary>
    /// Cholesky on the normal equations from the last column back, leaving out any column that the later ones nearly
    /// span. Row i of <paramref name="gram"/> has the entries up to i. The load is overwritten with the solution.
    /// </summary>
    public static double[] Solve(List<List<double>> gram, double[] load)
    {
        var count = load.Length;
        var factor = new double[count, count];
        for (var column = count - 1; column >= 0; column--)
        {
            for (var row = column; row >= 0; row--)
            {
                var entry = gram[column][row];
                for (var done = column + 1; done < count; done++)
                    entry -= factor[row, done] * factor[column, done];
                if (row == column && !(entry > 1e-11 * gram[column][column]))
                    break;
                factor[row, column] = row == column ? Math.Sqrt(entry) : entry / factor[column, column];
            }

            load[column] = factor[column, column] > 0 ? load[column] / factor[column, column] : 0;
            for (var row = 0; row < column; row++)
                load[row] -= factor[row, column] * load[column];
        }

        for (var column = 0; column < count; column++)
        {
            for (var row = 0; row < column; row++)
                load[column] -= factor[row, column] * load[row];
            load[column] = factor[column, column] > 0 ? load[column] / factor[column, column] : 0;
        }

        return load;
    }
}
