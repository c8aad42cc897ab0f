using System.Globalization;
using System.Text.RegularExpressions;

namespace Geodynamics;

/// <summary>How the numbers of one file are written, whatever the machine's culture is.</summary>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="HasThousands">Whether the other of the two may separate thousands.</param>
internal sealed partial record NumberFormat(char DecimalMark, bool HasThousands)
{
    private char Other => DecimalMark == '.' ? ',' : '.';

    /// <summary>Whether a cell is a number in some format.</summary>
    public static bool IsNumber(string cell) => Number().IsMatch(cell);

    /// <summary>Whether it stands in for a number that is not known.</summary>
    public static bool IsMissing(string cell) => Missing().IsMatch(cell);

    /// <summary>Whether its marks could all be separators of thousands.</summary>
    public static bool MayHaveThousands(string cell) => Thousands().IsMatch(cell);

    /// <summary>The value of a cell, or null if it is no number in this format.</summary>
    public double? Parse(string cell)
    {
        if (!IsNumber(cell) || (cell.Contains(Other, StringComparison.Ordinal) && !IsGrouped(cell)))
            return null;
        var digits = cell.Replace(Other.ToString(), "", StringComparison.Ordinal);
        var plain = digits.Replace(DecimalMark, '.').Replace('−', '-').Replace('d', 'e').Replace('D', 'e');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    [GeneratedRegex(@"^[+\-−]?[.,]?[0-9][0-9.,]*([eEdD][+\-−]?[0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex(@"^[+\-−]?[1-9][0-9]{0,2}([.,][0-9]{3})+$")]
    private static partial Regex Thousands();

    [GeneratedRegex(
        @"^([+\-]?(nan|inf|infinity)|n/?a|-*|\*+|\?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Missing();

    private bool IsGrouped(string cell) =>
        HasThousands
        && cell.Split(DecimalMark) is var parts
        && MayHaveThousands(parts[0])
        && !parts[1..].Any(part => part.Contains(Other, StringComparison.Ordinal));
}
