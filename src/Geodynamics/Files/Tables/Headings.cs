using System.Text.RegularExpressions;

namespace Geodynamics;

/// <summary>
/// The names that a line above the rows gives to the columns. People line headings up by eye, so they need not have the
/// separator of the rows. But a way to split them counts only if it gives one name to each column.
/// </summary>
internal static partial class Headings
{
    /// <summary>The ways to split a line, the first of them by the separator of the rows.</summary>
    public static string[][] Splittings(TextLine line, char separator)
    {
        var text = Label().Replace(line.Text, "", count: 1);
        return
        [
            WithoutEmptyEnd(TextLine.Split(text, separator)),
            WithoutEmptyEnd(TextLine.Split(text, ',')),
            Gap().Split(text.Trim()),
            [.. WordWithUnit().Matches(text).Select(match => match.Value)],
        ];
    }

    /// <summary>The columns that a name fits best: as it is, in any case, and last without a unit.</summary>
    public static int[] Matches(string[] headings, string name)
    {
        Func<string, bool>[] tests =
        [
            heading => heading == name,
            heading => Unit().Replace(heading, "") == name,
            heading => heading.Equals(name, StringComparison.OrdinalIgnoreCase),
            heading => Unit().Replace(heading, "").Equals(name, StringComparison.OrdinalIgnoreCase),
        ];
        var found = tests.Select(test =>
            Enumerable.Range(0, headings.Length).Where(column => test(headings[column])).ToArray()
        );
        return found.FirstOrDefault(columns => columns.Length > 0) ?? [];
    }

    private static string[] WithoutEmptyEnd(string[] cells) =>
        cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];

    [GeneratedRegex(@"^( *[#%]+\s*)?( *columns? *:\s*)?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Label();

    [GeneratedRegex(@"(?:\t|\s\s)\s*")]
    private static partial Regex Gap();

    [GeneratedRegex(@"[^\s(\[]+(\s{0,8}[(\[][^)\]]{0,80}[)\]]\S*)?|\S+")]
    private static partial Regex WordWithUnit();

    [GeneratedRegex(@"\s?[(\[,].*$")]
    private static partial Regex Unit();
}
