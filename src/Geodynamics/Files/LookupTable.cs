namespace Geodynamics;

/// <summary>
/// A function of one variable that is linear between rows, such as a density by depth or a plate's speed in time.
/// A run that reads it by the time ends a step on each row at which it bends or jumps.
/// Immutable and safe to share between threads.
/// </summary>
public sealed class LookupTable
{
    // An argument that is outside by less than this share of the range has only been rounded.
    private const double Rounding = 1e-9;

    // A row that lies closer than this share of the values' range to the line through its neighbours is no knot. A
    // finely sampled curve would otherwise restart a run at each of its rows.
    private const double Straight = 1e-4;

    private readonly double[] knots;
    private readonly double[] arguments;
    private readonly double[] values;
    private readonly string name;

    /// <summary>Makes a table of rows whose arguments rise or fall. Two rows with one argument make a jump.</summary>
    /// <exception cref="ArgumentException">There are too few rows, or one is not finite or out of order.</exception>
    public LookupTable(IEnumerable<(double Argument, double Value)> rows)
        : this([.. rows], "the table", (row, fault) =>
            new ArgumentException(Invariant($"Row {row} of the table {fault}."), nameof(rows))
        ) { }

    private LookupTable((double Argument, double Value)[] rows, string name, Func<int, string, Exception> refuse)
    {
        this.name = name;
        if (Array.FindIndex(rows, row => !double.IsFinite(row.Argument + row.Value)) is var bad and >= 0)
            throw refuse(bad, "is not finite");
        var direction = rows.Select(row => Math.Sign(row.Argument - rows[0].Argument))
            .FirstOrDefault(sign => sign != 0);
        if (direction == 0)
            throw refuse(0, "needs another row with a different argument");
        for (var row = 1; row < rows.Length; row++)
        {
            if (direction * (rows[row].Argument - rows[row - 1].Argument) < 0)
                throw refuse(row, "is out of order: the arguments must all rise, or all fall");
        }
        var rising = direction > 0 ? rows : Enumerable.Reverse(rows);
        arguments = [.. rising.Select(row => row.Argument)];
        values = [.. rising.Select(row => row.Value)];
        var range = values.Max() - values.Min();
        knots =
        [
            .. arguments.Where((_, row) => row == 0 || row == rows.Length - 1 || !(Bend(row) <= Straight * range)),
        ];
    }

    /// <summary>
    /// Reads two columns of a text file. Commas, semicolons, tabs or spaces may separate them, and titles may come
    /// first.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="column">The heading of the values, which a file of more than two columns needs.</param>
    /// <param name="by">The heading of the arguments. By default they are the first column.</param>
    /// <exception cref="InvalidDataException">
    /// It cannot be read, or not in one way alone; the message names the line.
    /// </exception>
    public static LookupTable ReadCsv(string path, string? column = null, string? by = null)
    {
        var file = new CsvFile(path);
        return new LookupTable(file.Pairs(by, column), $"the table '{path}'", file.RefuseRow);
    }

    /// <summary>This table with its columns multiplied, as by the units in which a file gives them.</summary>
    public LookupTable Scaled(double argument = 1, double value = 1) =>
        new([.. arguments.Zip(values, (x, y) => (argument * x, value * y))], name, (_, _) =>
            new ArgumentException("The factors of a table must be finite, and the first not zero.")
        );

    /// <summary>The value at an argument. At a jump it is that of the larger arguments.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The argument is outside the table, which is never extrapolated.
    /// </exception>
    public double At(double argument)
    {
        var margin = Rounding * (arguments[^1] - arguments[0]);
        if (!(argument >= arguments[0] - margin && argument <= arguments[^1] + margin))
            throw new ArgumentOutOfRangeException(
                nameof(argument),
                Invariant($"{argument:G6} is outside {name}, which runs from {arguments[0]:G6} to {arguments[^1]:G6}.")
            );

        TableReads.Note(knots, argument);
        var found = Array.BinarySearch(arguments, argument);
        var next = found < 0 ? ~found : found;
        while (next < arguments.Length && arguments[next] <= argument)
            next++;
        return next == 0 ? values[0]
            : next == arguments.Length ? values[^1]
            : double.Lerp(
                values[next - 1],
                values[next],
                (argument - arguments[next - 1]) / (arguments[next] - arguments[next - 1])
            );
    }

    /// <summary>How far a row lies from the line through its neighbours.</summary>
    private double Bend(int row)
    {
        var share = (arguments[row] - arguments[row - 1]) / (arguments[row + 1] - arguments[row - 1]);
        return Math.Abs(values[row] - double.Lerp(values[row - 1], values[row + 1], share));
    }
}
