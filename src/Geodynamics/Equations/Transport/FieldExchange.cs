using MathNet.Numerics.LinearAlgebra;

namespace Geodynamics;

/// <summary>
/// Fields are corrected in turn. If their sources pass something back and forth far faster than anything else changes it,
/// each turn removes only a small share of the error, and a small change proves little.
/// </summary>
internal static class FieldExchange
{
    // The step of the differences, as a share of a field.
    private const double Nudge = 1e-3;

    // A smaller determinant is the rounding of those differences.
    private const double Singular = 1e-10;

    /// <summary>Refuses fields that only hand an amount to each other, since a steady state does not fix their sum.</summary>
    /// <param name="floating">The fields that no boundary anchors.</param>
    /// <param name="table">The state.</param>
    public static void RequireLoss(TransportEquation[] floating, MaterialTable table)
    {
        if (
            floating.Length > 1
            && Gains(floating, table, rates: new double[floating.Length]).All(gain => gain < Singular)
        )
            throw new ArgumentException(
                $"The sources of {Nouns(floating)} conserve a sum that no boundary fixes. So their steady state depends on "
                    + "its start; evolve them."
            );
    }

    /// <summary>The change at which to stop, for an error within a tolerance.</summary>
    /// <exception cref="ConvergenceException">Such a change would be lost in rounding.</exception>
    public static double Tolerance(CoupledEquations equations, Snapshot state, double storage, double tolerance)
    {
        if (equations.Fields.Length == 0)
            return tolerance;
        var table = equations.Tabulate(state);
        var coupled = Array.FindAll(equations.AdvectedIn(state), equation => equation.SourceIn(table) is not null);
        if (coupled.Length < 2)
            return tolerance;
        var rates = Array.ConvertAll(coupled, equation => storage + equation.SlowestRate(table));
        var gain = Gains(coupled, table, rates).Append(1).Min();
        return gain * tolerance > ConvergenceTest.RoundOff / 10 || gain == 1
            ? gain * tolerance
            : throw new ConvergenceException(
                $"The sources of {Nouns(coupled)} exchange so fast "
                    + "that a slower change is lost in rounding. Take their sum as one field, with the parts in equilibrium.",
                []
            );
    }

    /// <summary>
    /// About the share of the error that one turn removes, in each cell. That is det(I − B), where B has each source's slopes by the other
    /// fields, over all that resists a change of its own.
    /// </summary>
    private static IEnumerable<double> Gains(TransportEquation[] coupled, MaterialTable table, double[] rates)
    {
        var capacities = Array.ConvertAll(coupled, equation => equation.BareFormAt(table).Capacity);
        var slopes = Array.ConvertAll(coupled, row =>
            Array.ConvertAll(coupled, column => table.SlopeOf(row.SourceIn(table)!, column.Unknown, Nudge))
        );
        var gains = table.Layer.Mesh.AtCentroids(point =>
        {
            var matrix = CreateMatrix.Dense(coupled.Length, coupled.Length, (row, column) =>
                -slopes[row][column](point) / capacities[row](point)
            );
            for (var row = 0; row < coupled.Length; row++)
            {
                matrix[row, row] = rates[row] + Math.Max(0, matrix[row, row]);
                matrix.SetRow(row, matrix.Row(row) / matrix[row, row]);
            }

            return Math.Abs(matrix.Determinant());
        });
        return gains.Where(double.IsFinite);
    }

    private static string Nouns(TransportEquation[] equations) =>
        string.Join(" and ", equations.Select(equation => equation.Unknown.Noun));
}
