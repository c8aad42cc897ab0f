using System.Diagnostics.CodeAnalysis;

namespace Geodynamics;

/// <summary>Says which columns of a text file to read, and settles what the file itself leaves open. Immutable.</summary>
public sealed class LookupOptions
{
    /// <summary>The column of the values. It is needed if the file has other numbers than those and the arguments.</summary>
    public LookupColumn? Column { get; init; }

    /// <summary>The column of the arguments, or of a grid's first ones. By default it is the first.</summary>
    public LookupColumn? By { get; init; }

    /// <summary>The column of a grid's second arguments. By default it is the second.</summary>
    public LookupColumn? AndBy { get; init; }

    /// <summary>
    /// What separates the columns, where a space stands for any run of spaces and tabs. By default it is the one of
    /// semicolon, tab, bar, comma and space that makes rows of the lines.
    /// </summary>
    public char? Separator
    {
        get;
        init =>
            field =
                value is { } mark
                && (char.IsLetterOrDigit(mark) || mark is '.' or '-' or '+' or '"' or '#' or '\n' or '\r')
                    ? throw new ArgumentOutOfRangeException(
                        nameof(Separator),
                        value,
                        "That character cannot separate numbers."
                    )
                    : value;
    }

    /// <summary>
    /// A point or a comma. The other may then separate thousands. By default the mark is the one that the file has, and a
    /// number that could be read in two ways is refused.
    /// </summary>
    public char? DecimalMark
    {
        get;
        init =>
            field = value is null or '.' or ','
                ? value
                : throw new ArgumentOutOfRangeException(
                    nameof(DecimalMark),
                    value,
                    "A decimal mark is a point or a comma."
                );
    }
}

/// <summary>A column of a text file. Its heading converts to one, and so does its number, counted from 1. Immutable.</summary>
public sealed class LookupColumn
{
    private LookupColumn(string? heading, int number) => (Heading, Number) = (heading, number);

    internal string? Heading { get; }

    internal int Number { get; }

    /// <summary>The column with a heading, in any case, and with or without its unit.</summary>
    [return: NotNullIfNotNull(nameof(heading))]
    public static implicit operator LookupColumn?(string? heading) =>
        heading is null ? null : new(heading.Trim(), number: 0);

    /// <summary>The column with a number, counted from 1.</summary>
    public static implicit operator LookupColumn(int number) =>
        new(heading: null, Require.That(number >= 1, number, "be at least 1", "number of a column"));
}
