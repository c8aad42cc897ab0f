using System.Text;
using System.Text.RegularExpressions;

namespace Geodynamics;

/// <summary>One line of a table's file, split into cells.</summary>
/// <param name="Number">Its number in the file, from 1.</param>
/// <param name="Text">All that it holds.</param>
/// <param name="Cells">Its cells without their quotes, up to any comment. A line that is all comment has none.</param>
internal sealed partial record TextLine(int Number, string Text, string[] Cells)
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>The same up to the last number.</summary>
    public int NumericWidth => Array.FindLastIndex(Cells, NumberFormat.IsNumber) + 1;

    /// <summary>Whether it has two numbers, and no cell that another separator would split into two more.</summary>
    public bool IsRow => Cells.Where(NumberFormat.IsNumber).Skip(1).Any() && !Array.Exists(Cells, TwoNumbers().IsMatch);

    public bool IsComment => StartsComment(Text.AsSpan().TrimStart()) || Text.AsSpan().TrimStart() is ['%', ..];

    public static TextLine Of(int number, string text, char separator) =>
        new TextLine(number, text, []) is { IsComment: true } comment
            ? comment
            : new(number, text, Split(text, separator));

    public static string[] Split(string text, char separator)
    {
        var cells = new List<string>();
        var cell = new StringBuilder();
        var (isQuoted, mayComment) = (false, true);
        for (var index = 0; index < text.Length; index++)
        {
            var character = text[index];
            if (character == '"')
            {
                isQuoted = !isQuoted;
            }
            else if (!isQuoted && (separator == Blanks ? char.IsWhiteSpace(character) : character == separator))
            {
                EndCell();
            }
            else
            {
                // A comment follows a number. In other text, such as "Mg#", the sign is a character like any other.
                if (!isQuoted && mayComment && StartsComment(text.AsSpan(index)))
                {
                    if (cell.ToString().Trim() is var before && (before.Length == 0 || NumberFormat.IsNumber(before)))
                        break;
                    mayComment = false;
                }

                cell.Append(character);
            }
        }

        EndCell();
        return [.. cells];

        void EndCell()
        {
            if (separator != Blanks || cell.Length > 0)
                cells.Add(cell.ToString().Trim());
            cell.Clear();
            mayComment = true;
        }
    }

    /// <summary>A spreadsheet writes such signs where a formula has failed, or a column is too narrow. Those are faults.</summary>
    private static bool StartsComment(ReadOnlySpan<char> text) => text is ['#', ..] && !FailedCell().IsMatch(text);

    [GeneratedRegex(@"^(#N/A|#(INF|IND|[QS]NAN)[0-9]*\b|#NV\b|#[A-ZÀ-Þ/0]{3,9}[!?]|#{3,30}[,;\t]-?[0-9])")]
    private static partial Regex FailedCell();

    [GeneratedRegex(@"^[0-9.,eE+\-]+[ \t;|]+[0-9.,eE+\-]+$")]
    private static partial Regex TwoNumbers();
}
