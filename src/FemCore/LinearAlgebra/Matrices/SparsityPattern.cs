namespace FemCore;

/// <summary>
/// Where a square matrix has entries, by compressed rows. Immutable, and shared by all the matrices of one assembler.
/// </summary>
public sealed class SparsityPattern
{
    internal SparsityPattern(
        Groups rows,
        MatrixKind kind,
        Func<int, Vector2D>? positionOf = null,
        bool isMirrored = false
    )
    {
        Rows = rows;
        Kind = kind;
        PositionOf = positionOf;
        IsMirrored = isMirrored;
    }

    /// <summary>The number of rows, and of columns.</summary>
    public int Size => Rows.Count;

    /// <summary>Whether all entries are stored, or the upper triangle of a symmetric matrix.</summary>
    public MatrixKind Kind { get; }

    /// <summary>
    /// The index in <see cref="Columns"/> at which each row starts, and at last the number of entries.
    /// </summary>
    public ReadOnlySpan<int> RowStarts => Rows.Starts;

    /// <summary>The column of each entry, rising within a row.</summary>
    public ReadOnlySpan<int> Columns => Rows.Members;

    internal Groups Rows { get; }

    /// <summary>Where each unknown lies, if that is known.</summary>
    internal Func<int, Vector2D>? PositionOf { get; }

    /// <summary>Where it lay before any move of its mesh. That makes the ordering cheaper and better.</summary>
    internal Func<int, Vector2D>? OrderingPositionOf
    {
        get => field ?? PositionOf;
        set;
    }

    /// <summary>Whether the pattern is known to equal its transpose.</summary>
    internal bool IsMirrored { get; }

    internal bool IsSymmetric => Kind == MatrixKind.SymmetricPositiveDefinite;

    /// <summary>Names an unknown in a message.</summary>
    internal string Describe(int unknown) =>
        PositionOf is { } positionOf ? $"the unknown at {positionOf(unknown)}" : Invariant($"row {unknown}");

    /// <summary>The index of the stored entry for a row and a column, or a negative number.</summary>
    internal int IndexOf(int row, int column)
    {
        if (IsSymmetric && row > column)
            (row, column) = (column, row);
        return Array.BinarySearch(Rows.Members, Rows.Starts[row], Rows[row].Length, column);
    }
}
