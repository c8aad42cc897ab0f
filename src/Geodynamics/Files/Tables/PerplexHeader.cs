using System.Globalization;

namespace Geodynamics;

/// <summary>
/// The header of a table from Perple_X (Connolly, 2005). After a version and a title it has the number of variables, four
/// lines for each of them, the number of columns and their names. The first variable changes fastest in the rows.
/// </summary>
/// <param name="Names">Those of the variables.</param>
/// <param name="Starts">Their first values.</param>
/// <param name="Steps">Their increments.</param>
/// <param name="Counts">Their numbers of points.</param>
internal sealed record PerplexHeader(string[] Names, double[] Starts, double[] Steps, int[] Counts)
{
    private const string Version = "|6.6.6";
    private const int LinesBefore = 3;
    private const int LinesPerVariable = 4;

    /// <summary>How many lines it takes.</summary>
    public int Lines => LinesBefore + LinesPerVariable * Names.Length + 2;

    /// <summary>The header of a file's lines, or null if the file is of another kind.</summary>
    public static PerplexHeader? Of(string[] texts, Func<int, Exception> refuseLine)
    {
        if (texts[0].Trim() != Version)
            return null;

        int[] firsts =
        [
            .. Enumerable.Range(0, Count(LinesBefore - 1)).Select(index => LinesBefore + LinesPerVariable * index),
        ];
        return new PerplexHeader(
            Array.ConvertAll(firsts, Text),
            Array.ConvertAll(firsts, first => Number(first + 1)),
            Array.ConvertAll(firsts, first => Number(first + 2)),
            Array.ConvertAll(firsts, first => Count(first + 3))
        );

        string Text(int index) => index < texts.Length ? texts[index].Trim() : throw refuseLine(texts.Length);

        double Number(int index) =>
            new NumberFormat('.', HasThousands: false).Parse(Text(index)) ?? throw refuseLine(index + 1);

        int Count(int index) =>
            int.TryParse(Text(index), CultureInfo.InvariantCulture, out var count)
            && count > 0
            && (index >= LinesBefore || count < texts.Length)
                ? count
                : throw refuseLine(index + 1);
    }

    /// <summary>A variable's value in each row, for a table that has no column for it. Null if it has no such variable.</summary>
    public double[]? ValuesOf(string name, int rows)
    {
        if (Headings.Matches(Names, name) is not [var index])
            return null;
        var stride = Counts[..index].Aggregate(1, (product, count) => product * count);
        return
        [
            .. Enumerable.Range(0, rows).Select(row => Starts[index] + row / stride % Counts[index] * Steps[index]),
        ];
    }
}
