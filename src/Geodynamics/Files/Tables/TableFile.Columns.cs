using System.Text.RegularExpressions;

namespace Geodynamics;

// Finding a column, and reading its numbers.
internal sealed partial class TableFile
{
    /// <summary>The index of a column, from 0.</summary>
    public int IndexOf(LookupColumn column)
    {
        if (column.Heading is { } heading)
            return Find(heading)
                ?? throw Refuse(
                    preamble.LastOrDefault(rows[0]),
                    $"has no heading '{heading}'. Columns can be chosen by their numbers too"
                );
        return column.Number <= Width
            ? column.Number - 1
            : throw Refuse(rows[0], Invariant($"has {Width} columns, so there is no column {column.Number}"));
    }

    /// <summary>That of a heading in the lines that have it and fit the rows, or null if no line has it.</summary>
    public int? Find(string heading)
    {
        TextLine? misfit = null;
        int? column = null;
        foreach (var line in Enumerable.Reverse(Perplex is null ? preamble : preamble[^1..]))
        {
            var splittings = Headings.Splittings(line, separator);
            int[] found = [.. splittings.Where(Fits).SelectMany(names => Headings.Matches(names, heading)).Distinct()];
            if (found.Length > 1)
                throw Refuse(line, $"has the heading '{heading}' more than once");
            if (found is [var own] && (column ??= own) != own)
                throw Refuse(line, $"has the heading '{heading}' above another column than a later line");
            if (splittings.Any(names => Headings.Matches(names, heading).Length > 0))
                misfit ??= line;
        }

        return column is not null || misfit is null
            ? column
            : throw Refuse(
                misfit,
                Invariant(
                    $"does not have one heading for each of the {Width} columns. Choose the column by its number. "
                ) + "Decimal commas need another separator than the comma"
            );
    }

    /// <summary>The one column of numbers that is left beside those of the arguments.</summary>
    public int OnlyOther(params int[] taken) =>
        Enumerable.Range(0, NumericWidth).Except(taken).Where(HasNumbers).Take(2).ToArray() is [var only]
            ? only
            : throw Refuse(
                rows[0],
                Invariant(
                    $"has {Width} columns, so the one to read must be named. Decimal commas need another separator "
                ) + "than the comma"
            );

    /// <summary>The first columns of numbers, for arguments that are not named.</summary>
    public int[] Leading(int count)
    {
        int[] leading = [.. Enumerable.Range(0, NumericWidth).Where(HasNumbers).Take(count)];
        if (leading.Length < count)
            throw Refuse(rows[0], Invariant($"has fewer than {count} columns of numbers"));

        // A data frame saves its index without a heading.
        var heading = Array.FindLast(preamble, line => !line.IsComment && line.Width > 1);
        var isIndex =
            heading is not null
            && leading[0] == 0
            && (heading.Cells[0] is "" or "Unnamed: 0" || (heading.Width == Width - 1 && CountsRows()));
        return isIndex
            ? throw Refuse(
                heading!,
                "has no heading for its first column, which may only count the rows. Name the column of the arguments"
            )
            : leading;

        bool CountsRows() => rows.Index().All(row => row.Item.Cells[0] == Invariant($"{row.Index + 1}"));
    }

    /// <summary>The numbers of a column. Where they may be missing, those are NaN.</summary>
    public double[] Read(int column, bool mayBeMissing = false)
    {
        var format = FormatOf(column);
        return Array.ConvertAll(rows, row =>
        {
            var cell = row.Cells.ElementAtOrDefault(column) ?? "";
            return format.Parse(cell) is { } number && double.IsFinite(number) ? number
                : mayBeMissing && NumberFormat.IsMissing(cell) ? double.NaN
                : throw Refuse(row, $"has '{cell}' where a number should be");
        });
    }

    [GeneratedRegex(@"^-?[1-9][0-9]{2}$")]
    private static partial Regex Hundreds();

    private bool HasNumbers(int column) =>
        Array.Exists(rows, row => column < row.Cells.Length && NumberFormat.IsNumber(row.Cells[column]));

    /// <summary>Between separators, the rows may leave the last columns empty.</summary>
    private bool Fits(string[] names, int splitting) =>
        names.Length == Width
        || (
            splitting == 0
            && separator != TextLine.Blanks
            && names.Length > Width
            && (names.Length <= rows[0].Cells.Length || !names.Contains(""))
        );

    /// <summary>
    /// The whole file shows its decimal mark. Semicolons come from where that is a comma, so there a point before three
    /// digits is in doubt, and anywhere else a comma is. Beside whole hundreds, both are.
    /// </summary>
    private NumberFormat FormatOf(int column)
    {
        if (decimalMark is { } given)
            return new NumberFormat(given, HasThousands: true);

        var marked = Array.Find(rows, row =>
            row.Cells.ElementAtOrDefault(column) is { } cell
            && NumberFormat.IsNumber(cell)
            && cell.AsSpan().ContainsAny('.', ',')
        );
        if (marked is null)
            return new NumberFormat('.', HasThousands: false);

        var (withPoint, withComma) = (NumbersWith('.'), NumbersWith(','));
        var hasHundreds =
            separator != ','
            && Array.Exists(rows, row => Hundreds().IsMatch(row.Cells.ElementAtOrDefault(column) ?? ""));
        var doubtful = separator == ';' || (hasHundreds && !withComma.Any()) ? withPoint : withComma;
        if ((withPoint.Any() && withComma.Any()) || (doubtful.Any() && doubtful.All(NumberFormat.MayHaveThousands)))
            throw Refuse(
                marked,
                $"has '{marked.Cells[column]}', but the file does not show whether a point or a comma marks decimals or "
                    + "thousands. Give its DecimalMark in the options"
            );
        return new NumberFormat(withComma.Any() ? ',' : '.', HasThousands: false);

        // A date such as 24.12.2020 says nothing.
        IEnumerable<string> NumbersWith(char mark) =>
            rows.SelectMany(row => row.Cells)
                .Where(cell =>
                    NumberFormat.IsNumber(cell)
                    && cell.AsSpan().Count(mark) is var count
                    && (count == 1 || (count > 1 && NumberFormat.MayHaveThousands(cell)))
                );
    }
}
