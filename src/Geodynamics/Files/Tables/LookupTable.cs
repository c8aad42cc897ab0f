namespace Geodynamics;

/// <summary>
/// A function of one variable that is linear between rows, such as a density by depth or a plate's speed in time.
/// A run that reads it by the time ends a step on each row at which it bends or jumps.
/// Immutable and safe to share between threads.
/// </summary>
public sealed class LookupTable
{
    // A row that lies closer than this share of the values' range to the line through its neighbours is no knot. A
    // finely sampled curve would otherwise restart a run at each of its rows.
    private const double Straight = 1e-4;

    private readonly TableAxis axis;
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
        var knots = arguments.Where((_, row) => row == 0 || row == rows.Length - 1 || !(Bend(row) <= Straight * range));
        axis = new TableAxis(arguments, [.. knots]);
    }

    private bool Clamps { get; init; }

    /// <summary>
    /// Reads two columns of a text file. Commas, semicolons, tabs or spaces may separate them, titles may come first, and
    /// # starts a comment. A file that could be read in two ways is refused.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="column">The heading of the values, which a file of more than two columns needs.</param>
    /// <param name="by">The heading of the arguments. By default they are the first column.</param>
    /// <exception cref="InvalidDataException">
    /// It cannot be read, or not in one way alone; the message names the line.
    /// </exception>
    public static LookupTable ReadCsv(string path, string? column = null, string? by = null) =>
        ReadCsv(path, new LookupOptions { Column = column, By = by });

    /// <summary>The same with columns by their numbers, or with a given separator or decimal mark.</summary>
    /// <exception cref="InvalidDataException">
    /// It cannot be read, or not in one way alone; the message names the line.
    /// </exception>
    [OverloadResolutionPriority(-1)]
    public static LookupTable ReadCsv(string path, LookupOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (options.AndBy is not null)
            throw new ArgumentException("A table of two variables is a LookupGrid.", nameof(options));

        var file = new TableFile(path, options);
        int? named = options.Column is null ? null : file.IndexOf(options.Column);
        var by = options.By is null ? file.Leading(1)[0] : file.IndexOf(options.By);
        var column = named ?? file.OnlyOther(by);
        if (column == by)
            throw file.RefuseRow(0, "would give the arguments and the values from one column. Name both columns");

        (double, double)[] rows = [.. file.Read(by).Zip(file.Read(column))];
        RequireOneVariable(rows, file);
        return new LookupTable(rows, $"the table '{path}'", file.RefuseRow);
    }

    /// <summary>This table with its columns multiplied, as by the units in which a file gives them.</summary>
    public LookupTable Scaled(double argument = 1, double value = 1) => Copy(argument, value, Clamps);

    /// <summary>This table with its first and its last value kept beyond its ends, in place of an exception there.</summary>
    public LookupTable Clamped() => Copy(1, 1, clamps: true);

    /// <summary>The value at an argument. At a jump it is that of the larger arguments.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The argument is outside a table that is not <see cref="Clamped"/>. A table is never extrapolated.
    /// </exception>
    public double At(double argument)
    {
        var (below, above, share) = axis.Locate(argument, Clamps, name);
        return double.Lerp(values[below], values[above], share);
    }

    /// <summary>The rows of a grid may be in order too, and would pass for a curve that jumps at every argument.</summary>
    private static void RequireOneVariable((double Argument, double Value)[] rows, TableFile file)
    {
        const string Advice = "A table of two variables is a LookupGrid";
        if (file.DeclaredPoints?.Count(count => count > 1) > 1)
            throw file.RefuseRow(0, $"starts a grid. {Advice}");
        for (var row = 1; row < rows.Length - 1; row++)
        {
            if (
                rows[row - 1].Argument == rows[row + 1].Argument
                && rows[row].Argument == rows[row + 1].Argument
                && rows[row] != rows[row - 1]
                && rows[row] != rows[row + 1]
            )
                throw file.RefuseRow(row + 1, $"is the third with its argument, where a jump takes two. {Advice}");
        }

        var arePairs = rows.Chunk(2).All(pair => pair is [var first, var second] && first.Argument == second.Argument);
        if (arePairs && file.NumericWidth > 2 && rows.Length > 2)
            throw file.RefuseRow(1, $"repeats an argument, as every other row does. {Advice}");
    }

    private LookupTable Copy(double argument, double value, bool clamps) =>
        new([.. arguments.Zip(values, (x, y) => (argument * x, value * y))], name, (_, _) =>
            new ArgumentException("The factors of a table must be finite, and the first not zero.")
        )
        {
            Clamps = clamps,
        };

    /// <summary>How far a row lies from the line through its neighbours.</summary>
    private double Bend(int row)
    {
        var share = (arguments[row] - arguments[row - 1]) / (arguments[row + 1] - arguments[row - 1]);
        return Math.Abs(values[row] - double.Lerp(values[row - 1], values[row + 1], share));
    }
}
