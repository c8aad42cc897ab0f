namespace Geodynamics;

/// <summary>The rising arguments of a table along one variable, which may repeat where the table jumps.</summary>
/// <param name="Points">The arguments.</param>
/// <param name="Knots">Those at which a run should end a step.</param>
internal sealed record TableAxis(double[] Points, double[] Knots)
{
    // An argument that is outside by less than this share of the range has only been rounded.
    private const double Rounding = 1e-9;

    /// <summary>The points around an argument, and its share of the way from the first to the second.</summary>
    /// <param name="argument">The argument.</param>
    /// <param name="clamps">Whether one that is outside counts as the nearest end.</param>
    /// <param name="table">The table, in a message.</param>
    /// <param name="parameter">The name of the argument.</param>
    public (int Below, int Above, double Share) Locate(
        double argument,
        bool clamps,
        string table,
        [CallerArgumentExpression(nameof(argument))] string parameter = ""
    )
    {
        var margin = clamps ? double.PositiveInfinity : Rounding * (Points[^1] - Points[0]);
        if (!(argument >= Points[0] - margin && argument <= Points[^1] + margin))
            throw new ArgumentOutOfRangeException(
                parameter,
                Invariant($"{argument:G6} is outside {table}, which runs from {Points[0]:G6} to {Points[^1]:G6}. ")
                    + "A Clamped table keeps its last values beyond."
            );

        TableReads.Note(Knots, argument);
        var found = Array.BinarySearch(Points, argument);
        var next = found < 0 ? ~found : found;
        while (next < Points.Length && Points[next] <= argument)
            next++;
        return next == 0 ? (0, 0, 0)
            : next == Points.Length ? (next - 1, next - 1, 0)
            : (next - 1, next, (argument - Points[next - 1]) / (Points[next] - Points[next - 1]));
    }
}
