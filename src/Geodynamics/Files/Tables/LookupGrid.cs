namespace Geodynamics;

/// <summary>
/// A function of two variables that is bilinear in the cells of a rectangular grid, such as a density by pressure and
/// temperature, or a field by position. The lines of the grid may be spaced in any way. Immutable and safe to share between
/// threads.
/// </summary>
public sealed class LookupGrid
{
    private readonly TableAxis firsts;
    private readonly TableAxis seconds;

    // The first variable changes fastest.
    private readonly double[] values;
    private readonly string name;

    /// <summary>Makes a grid of one row for each of its points, in any order. A value of NaN is one that is not known.</summary>
    /// <exception cref="ArgumentException">A point is missing, is given twice or is not finite.</exception>
    public LookupGrid(IEnumerable<(double First, double Second, double Value)> rows)
        : this([.. rows], "the grid", (row, fault) =>
            new ArgumentException(Invariant($"Row {row} of the grid {fault}."), nameof(rows))
        ) { }

    private LookupGrid(
        (double First, double Second, double Value)[] rows,
        string name,
        Func<int, string, Exception> refuse
    )
    {
        this.name = name;
        if (
            Array.FindIndex(rows, row => !double.IsFinite(row.First + row.Second) || double.IsInfinity(row.Value))
            is var bad
                and >= 0
        )
            throw refuse(bad, "is not finite");

        firsts = AxisOf(rows.Select(row => row.First));
        seconds = AxisOf(rows.Select(row => row.Second));
        var (across, along) = (firsts.Points.Length, seconds.Points.Length);
        if (across < 2 || along < 2)
            throw refuse(0, "starts a table that needs two values or more of each of its variables");
        if ((long)across * along > rows.Length)
            throw refuse(
                rows.Length - 1,
                Invariant(
                    $"ends a table of {rows.Length} rows, but its variables have {across} and {along} values, and "
                ) + "a grid needs a row for each pair of them"
            );

        values = new double[across * along];
        var isGiven = new bool[values.Length];
        foreach (var (row, (first, second, value)) in rows.Index())
        {
            var index = Array.BinarySearch(seconds.Points, second) * across + Array.BinarySearch(firsts.Points, first);
            if (isGiven[index])
                throw refuse(row, "repeats a point of the grid. The table may have a third variable");
            (values[index], isGiven[index]) = (value, true);
        }

        static TableAxis AxisOf(IEnumerable<double> arguments)
        {
            double[] points = [.. arguments.Distinct().Order()];
            return new TableAxis(points, Knots: points);
        }
    }

    private bool Clamps { get; init; }

    /// <summary>
    /// Reads three columns of a text file with one row for each point, as <see cref="LookupTable"/> reads two. That takes
    /// ASPECT's ascii data and the tables of Perple_X, in the units of the file.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">
    /// By default the variables are the first two columns. Perple_X writes them in either order, so its tables need both
    /// named.
    /// </param>
    /// <exception cref="InvalidDataException">
    /// It cannot be read, or not in one way alone; the message names the line.
    /// </exception>
    public static LookupGrid ReadCsv(string path, LookupOptions? options = null)
    {
        options ??= new LookupOptions();
        if (options.By is null != options.AndBy is null)
            throw new ArgumentException("Name both variables of a grid, or neither.", nameof(options));

        var file = new TableFile(path, options);
        if (file.Perplex is { } header && options.By is null)
            throw file.RefuseRow(
                0,
                $"starts a table by [{string.Join(", ", header.Names)}]. Name these as By and AndBy, in the order in which you will give them"
            );

        var taken = new List<int>();
        var (first, second) = options is { By: { } by, AndBy: { } andBy }
            ? (Variable(by), Variable(andBy))
            : (Column(file.Leading(2)[0]), Column(file.Leading(2)[1]));
        var column = options.Column is null ? file.OnlyOther([.. taken]) : file.IndexOf(options.Column);
        if (taken.Contains(column))
            throw file.RefuseRow(0, "would give a variable and the values from one column. Name all three columns");
        return new LookupGrid(
            [.. first.Zip(second, file.Read(column, mayBeMissing: true))],
            $"the grid '{path}'",
            file.RefuseRow
        );

        double[] Variable(LookupColumn own) =>
            own.Heading is { } heading
            && file.Perplex?.ValuesOf(heading, file.RowCount) is { } implied
            && file.Find(heading) is null
                ? implied
                : Column(file.IndexOf(own));

        double[] Column(int index)
        {
            taken.Add(index);
            return file.Read(index);
        }
    }

    /// <summary>This grid with its variables and its values multiplied, as by the units in which a file gives them.</summary>
    public LookupGrid Scaled(double first = 1, double second = 1, double value = 1) =>
        Copy(first, second, Require.Finite(value, nameof(value)), Clamps);

    /// <summary>This grid with the values on its edges kept beyond them, in place of an exception there.</summary>
    public LookupGrid Clamped() => Copy(1, 1, 1, clamps: true);

    /// <summary>The value at a position, for a grid by x and y.</summary>
    public double At(Vector2D position) => At(position.X, position.Y);

    /// <summary>The value for the two variables.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The point is outside a grid that is not <see cref="Clamped"/>, or beside a value that is not known.
    /// </exception>
    public double At(double first, double second)
    {
        var (left, right, across) = firsts.Locate(first, Clamps, name);
        var (below, above, along) = seconds.Locate(second, Clamps, name);
        var value = along == 0 ? InRow(below) : double.Lerp(InRow(below), InRow(above), along);
        return double.IsNaN(value)
            ? throw new ArgumentOutOfRangeException(
                nameof(first),
                Invariant($"({first:G6}, {second:G6}) is in a cell of {name} that lacks a value.")
            )
            : value;

        double InRow(int row)
        {
            var start = row * firsts.Points.Length;
            return across == 0
                ? values[start + left]
                : double.Lerp(values[start + left], values[start + right], across);
        }
    }

    private LookupGrid Copy(double first, double second, double value, bool clamps)
    {
        var points = seconds.Points.SelectMany(_ => firsts.Points, (y, x) => (X: x, Y: y));
        return new(
            [.. points.Zip(values, (point, own) => (first * point.X, second * point.Y, value * own))],
            name,
            (_, _) =>
                new ArgumentException("The factors of a grid must be finite, and those of its variables not zero.")
        )
        {
            Clamps = clamps,
        };
    }
}
