using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Geodynamics;

/// <summary>
/// A text file of numbers in columns: any titles, headings and comments, and then rows that all have one shape. What
/// could be read in two ways is refused with its line. Reading takes time in proportion to the file.
/// </summary>
internal sealed partial class TableFile
{
    // In the order of preference.
    private const string Separators = ";\t|, ";

    // A message quotes no more of a line than this.
    private const int LongestQuote = 120;

    private readonly string path;
    private readonly char separator;
    private readonly char? decimalMark;
    private readonly TextLine[] preamble;
    private readonly TextLine[] rows;

    public TableFile(string path, LookupOptions options)
    {
        this.path = path;
        decimalMark = options.DecimalMark;
        var texts = ReadText(path).TrimEnd('\u001A').Split(["\r\n", "\n", "\r"], StringSplitOptions.None);
        Perplex = PerplexHeader.Of(texts, line =>
            Refuse(TextLine.Of(line, texts[line - 1], TextLine.Blanks), "does not fit the header of Perple_X")
        );
        separator = Perplex is not null
            ? TextLine.Blanks
            : options.Separator
                ?? Separators
                    .Where(each => each != decimalMark)
                    .MaxBy(each => Lines(texts, each).Count(line => line.IsRow));

        TextLine[] lines = [.. Lines(texts, separator).Where(line => line.Width > 0 || line.IsComment)];
        var first = Perplex is null ? FirstRow(lines) : Array.FindIndex(lines, line => line.Number > Perplex.Lines);
        if (first < 0)
            throw Array.FindLast(lines, line => !line.IsComment) is { } last
                ? Refuse(last, "is the last, and the file has no line with two numbers")
                : new InvalidDataException($"'{path}' has no line with two numbers.");
        preamble = lines[..first];
        rows = [.. lines[first..].Where(line => !line.IsComment)];
        NumericWidth = rows.Max(row => row.NumericWidth);
        Width = rows.Max(row => row.Width);
        RequireNoSlipAbove();
        RequireOneShape();
        RequireWholeHeading();
        RequireDeclaredRows();
    }

    public PerplexHeader? Perplex { get; }

    public int RowCount => rows.Length;

    /// <summary>The number of columns up to the last that has a number.</summary>
    public int NumericWidth { get; }

    /// <summary>The number of points along each variable, if the file says, as those of ASPECT and Perple_X do.</summary>
    public int[]? DeclaredPoints { get; private set; }

    private int Width { get; }

    public InvalidDataException RefuseRow(int row, string fault) => Refuse(rows[row], fault);

    private static IEnumerable<TextLine> Lines(string[] texts, char separator) =>
        texts.Select((text, index) => TextLine.Of(index + 1, text, separator));

    /// <summary>Without a byte order mark, what is not UTF-8 is taken for Latin-1.</summary>
    private static string ReadText(string path)
    {
        var text = File.ReadAllText(path);
        return text.Contains('\uFFFD', StringComparison.Ordinal) ? File.ReadAllText(path, Encoding.Latin1) : text;
    }

    /// <summary>A title may hold numbers too, but it starts with a word where the rows start with a number.</summary>
    private static int FirstRow(TextLine[] lines)
    {
        var startsWithNumber =
            Array.FindLast(lines, line => line.IsRow) is { } last && NumberFormat.IsNumber(last.Cells[0]);
        return Array.FindIndex(lines, line =>
            line.IsRow && (!startsWithNumber || NumberFormat.IsNumber(line.Cells[0]))
        );
    }

    [GeneratedRegex(@"^\s*#\s*POINTS:((?:\s+[0-9]{1,9})+)\s*$")]
    private static partial Regex Points();

    [GeneratedRegex(@"^[^\p{L}]?[.,]?[0-9]")]
    private static partial Regex LikeNumber();

    /// <summary>A first row with a slip in it must not pass for a title.</summary>
    private void RequireNoSlipAbove()
    {
        if (Perplex is not null || Array.FindLast(preamble, line => !line.IsComment) is not { } last)
            return;
        var isLikeRow =
            last.Cells.Take(last.Width).All(cell => LikeNumber().IsMatch(cell) || NumberFormat.IsMissing(cell))
            && last.Cells.Any(LikeNumber().IsMatch);
        if (last.IsRow || isLikeRow || (last.Width <= Width && last.NumericWidth > 0))
            throw Refuse(
                last,
                "is neither a row of numbers nor a heading. Mend it, or start it with # if it is a title"
            );
    }

    /// <summary>
    /// A cell that is missing or split would shift the rest of its row. Between separators a row may lack a remark at its
    /// end, but between blanks nothing shows which cell is missing.
    /// </summary>
    private void RequireOneShape()
    {
        var first = rows[0];
        foreach (var row in rows)
        {
            var fits =
                separator == TextLine.Blanks
                    ? row.Width == first.Width
                    : row.NumericWidth <= first.Cells.Length
                        && row.Cells.Length >= Math.Min(NumericWidth, first.Cells.Length);
            if (!fits)
                throw Refuse(
                    row,
                    Invariant(
                        $"has {row.Width} columns, where the first row has {first.Width}. A cell may be missing, or "
                    ) + "a separator may stand within one"
                );
        }

        for (var column = 0; separator == TextLine.Blanks && column < NumericWidth; column++)
        {
            if (
                Array.Exists(rows, row => NumberFormat.IsNumber(row.Cells[column]))
                && Array.Find(rows, row => IsWord(row.Cells[column])) is { } odd
            )
                throw Refuse(odd, $"has '{odd.Cells[column]}' where a number should be");
        }

        static bool IsWord(string cell) => !NumberFormat.IsNumber(cell) && !NumberFormat.IsMissing(cell);
    }

    /// <summary>Decimal commas would split the rows into more cells, and a data frame may number its headings.</summary>
    private void RequireWholeHeading()
    {
        var heading = Array.FindLast(preamble, line => !line.IsComment);
        if (separator == ',' && heading is { Width: > 1 } && heading.Width < NumericWidth)
            throw Refuse(
                heading,
                Invariant($"does not have one heading for each of the {Width} columns. Decimal commas need another ")
                    + "separator than the comma, and a title needs a #"
            );
        var counts = rows[0].Cells.SequenceEqual(Enumerable.Range(0, Width).Select(index => Invariant($"{index}")));
        var others = rows.Skip(1).SelectMany(row => row.Cells);
        if (
            preamble.Length == 0
            && counts
            && rows.Length > 2
            && others.All(cell => cell.Contains('.', StringComparison.Ordinal))
        )
            throw Refuse(rows[0], "may only number the columns. Start it with # if it does, or put a heading above it");
    }

    private void RequireDeclaredRows()
    {
        var line = Array.FindLast(preamble, line => Points().IsMatch(line.Text));
        DeclaredPoints = line is null
            ? Perplex?.Counts
            : Array.ConvertAll(TextLine.Split(Points().Match(line.Text).Groups[1].Value, TextLine.Blanks), count =>
                int.Parse(count, CultureInfo.InvariantCulture)
            );
        if (
            DeclaredPoints?.Aggregate(1.0, (product, count) => product * count) is { } declared
            && declared != rows.Length
        )
            throw Refuse(
                line ?? rows[^1],
                Invariant($"belongs to a table of {declared} points, but the file has {rows.Length} rows")
            );
    }

    private InvalidDataException Refuse(TextLine line, string fault)
    {
        var text = line.Text.Trim();
        var quote = text.Length > LongestQuote ? $"{text[..LongestQuote]}…" : text;
        return new(Invariant($"Line {line.Number} of '{path}' {fault}. It reads: {quote}"));
    }
}
