using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Geodynamics;

/// <summary>
/// A text file of numbers in columns, as people and spreadsheets save it. It guesses nothing that could be read in two
/// ways.
/// </summary>
internal sealed partial class CsvFile
{
    // In the order of preference. A space stands for any run of white space.
    private const string Separators = ";\t|, ";

    private readonly string path;
    private readonly char separator;
    private readonly Line[] headings;
    private readonly Line[] rows;

    public CsvFile(string path)
    {
        this.path = path;
        var texts = ReadText(path).ReplaceLineEndings("\n").TrimEnd('\u001A').Split('\n');
        separator = Separators.MaxBy(candidate => texts.Count(text => IsRow(Split(text, candidate))));
        Line[] lines =
        [
            .. texts
                .Select((text, index) => new Line(index + 1, text.Trim(), Split(text.TrimStart('#', '%'), separator)))
                .Where(line => line.Cells.Length > 0),
        ];
        var first = Array.FindIndex(lines, line => !line.IsComment && IsRow(line.Cells));
        if (first < 0)
            throw new InvalidDataException($"'{path}' has no line with two numbers.");
        headings = lines[..first];
        rows = [.. lines[first..].Where(line => !line.IsComment)];

        // A first row with a slip in it must not pass for a title.
        if (
            headings is [.., { IsComment: false } last]
            && last.Cells.Length <= rows[0].Cells.Length
            && last.Cells.Any(IsNumber)
        )
            throw Refuse(last, "is neither a row of numbers nor a heading");
    }

    public (double Argument, double Value)[] Pairs(string? argumentHeading, string? valueHeading)
    {
        var width = rows[0].Cells.Length;
        if (valueHeading is null && width > 2)
            throw Refuse(
                rows[0],
                Invariant($"has {width} columns, so the one to read must be named. Decimal commas need semicolons ")
                    + "between the columns"
            );
        var argument = argumentHeading is null ? 0 : ColumnOf(argumentHeading);
        var value = valueHeading is null ? 1 - argument : ColumnOf(valueHeading);
        foreach (
            var row in rows.Where(row =>
                row.Cells.Length > Math.Max(width, WidestHeading) || row.Cells.Length <= Math.Max(argument, value)
            )
        )
            throw Refuse(row, Invariant($"has {row.Cells.Length} columns, where the first row has {width}"));

        RequireOneDecimalMark([
            .. rows.SelectMany(row => new[] { (row, row.Cells[argument]), (row, row.Cells[value]) }),
        ]);
        return Array.ConvertAll(rows, row => (Parse(row, argument), Parse(row, value)));
    }

    public InvalidDataException RefuseRow(int row, string fault) => Refuse(rows[row], fault);

    /// <summary>Without a byte order mark, what is not UTF-8 is taken for Latin-1.</summary>
    private static string ReadText(string path)
    {
        var text = File.ReadAllText(path);
        return text.Contains('\uFFFD', StringComparison.Ordinal) ? File.ReadAllText(path, Encoding.Latin1) : text;
    }

    /// <summary>The cells without their quotes, and without the empty ones at the end.</summary>
    private static string[] Split(string text, char separator)
    {
        List<string> cells = [""];
        var isQuoted = false;
        foreach (var character in separator == ' ' ? text.Trim() : text)
        {
            isQuoted ^= character == '"';
            var separates = !isQuoted && (separator == ' ' ? character is ' ' or '\t' : character == separator);
            if (separates && (separator != ' ' || cells[^1].Length > 0))
                cells.Add("");
            else if (!separates && character != '"')
                cells[^1] += character;
        }
        return
        [
            .. cells
                .Take(cells.FindLastIndex(cell => !string.IsNullOrWhiteSpace(cell)) + 1)
                .Select(cell => cell.Trim()),
        ];
    }

    private static bool IsNumber(string cell) => Number().IsMatch(cell);

    private static bool IsRow(string[] cells) =>
        cells.Count(IsNumber) >= 2 && !cells.Any(cell => TwoNumbers().IsMatch(cell));

    private static bool Names(string cell, string heading) =>
        cell.Equals(heading, StringComparison.OrdinalIgnoreCase)
        || WithoutUnit().Replace(cell, "").Equals(heading, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^[+\-−]?[.,]?[0-9][0-9.,]*([eEdD][+\-−]?[0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex(@"^[0-9.,eE+\-]+[ \t]+[0-9.,eE+\-]+$")]
    private static partial Regex TwoNumbers();

    [GeneratedRegex(@"^[+\-−]?[1-9][0-9]{0,2}(,[0-9]{3})+$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"\s*[(\[].*$")]
    private static partial Regex WithoutUnit();

    private int WidestHeading => headings.Select(line => line.Cells.Length).DefaultIfEmpty().Max();

    private int ColumnOf(string heading)
    {
        foreach (var line in Enumerable.Reverse(headings))
        {
            int[] matches =
            [
                .. Enumerable.Range(0, line.Cells.Length).Where(column => Names(line.Cells[column], heading.Trim())),
            ];
            if (matches.Length == 0)
                continue;
            if (matches.Length > 1)
                throw Refuse(line, $"has the heading '{heading}' more than once");
            var fits =
                separator == ' '
                    ? line.Cells.Length == rows[0].Cells.Length
                    : line.Cells.Length >= rows.Max(row => row.Cells.Length);
            return fits
                ? matches[0]
                : throw Refuse(
                    line,
                    "does not have one heading for each column. Decimal commas need semicolons between the columns"
                );
        }
        throw Refuse(headings.LastOrDefault(rows[0]), $"has no heading '{heading}'");
    }

    private void RequireOneDecimalMark((Line Row, string Cell)[] cells)
    {
        var withComma = Array.FindAll(cells, entry => entry.Cell.Contains(',', StringComparison.Ordinal));
        if (withComma.Length == 0)
            return;
        var hasPoints = cells.Any(entry => entry.Cell.Contains('.', StringComparison.Ordinal));
        if (hasPoints || (separator != ';' && withComma.All(entry => Thousands().IsMatch(entry.Cell))))
            throw Refuse(
                withComma[0].Row,
                $"has '{withComma[0].Cell}', whose comma may mark decimals or thousands. Save the numbers with one "
                    + "decimal mark, and none for thousands"
            );
    }

    private double Parse(Line row, int column)
    {
        var plain = row.Cells[column].Replace(',', '.').Replace('−', '-').Replace('d', 'e').Replace('D', 'e');
        return
            IsNumber(row.Cells[column])
            && double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Refuse(row, $"has '{row.Cells[column]}' where a number should be");
    }

    private InvalidDataException Refuse(Line line, string fault) =>
        new(Invariant($"Line {line.Number} of '{path}' {fault}. It reads: {line.Text}"));

    private sealed record Line(int Number, string Text, string[] Cells)
    {
        // A spreadsheet writes these where a formula has failed: such a row is faulty, and no comment.
        private static readonly string[] ErrorCells = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

        public bool IsComment =>
            Text is ['#' or '%', ..] && !ErrorCells.Any(error => Text.StartsWith(error, StringComparison.Ordinal));
    }
}
