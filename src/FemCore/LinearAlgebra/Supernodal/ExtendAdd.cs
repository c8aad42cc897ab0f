using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Adds a child's update to its parent's front: the columns that are the parent's pivots to its panel, and the rest to
/// its update.
/// </summary>
internal static unsafe class ExtendAdd
{
    private const int Block = Front.Block;

    /// <summary>
    /// Adds what falls in the parent's blocks of rows from <paramref name="firstBlock"/> up to
    /// <paramref name="endBlock"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        Front child,
        double* source,
        Front parent,
        double* target,
        bool toPanel,
        int firstBlock,
        int endBlock
    )
    {
        var split = CountBelow(child.RowsInParent, parent.PaddedPivots);
        var (firstColumn, endColumn) = toPanel ? (0, split) : (split, int.MaxValue);
        var endRow = CountBelow(child.RowsInParent, endBlock * Block);
        fixed (int* rows = child.RowsInParent)
        {
            for (var row = CountBelow(child.RowsInParent, firstBlock * Block); row < endRow; )
            {
                var from = source + Front.TriangleOffset(row >> 3) + (row & 7);
                var to = target + RowOffset(parent, rows[row], toPanel);
                var count = row % 4 == 0 && row + 4 <= endRow ? 4 : 1;
                var end = Math.Min(endColumn, row + 1);
                if (count == 1)
                {
                    for (nint column = firstColumn; column < end; column++)
                        to[(nint)rows[column] * Block] += from[column * Block];
                    row++;
                    continue;
                }

                var second = target + RowOffset(parent, rows[row + 1], toPanel);
                var third = target + RowOffset(parent, rows[row + 2], toPanel);
                var fourth = target + RowOffset(parent, rows[row + 3], toPanel);
                if (fourth == to + 3)
                    AddAdjacentRows(from, to, rows, firstColumn, end);
                else
                    AddFourRows(from, to, second, third, fourth, rows, firstColumn, end);

                // The corner of the four rows that lies on and below the diagonal.
                for (nint column = Math.Max(firstColumn, row + 1); column < Math.Min(endColumn, row + 4); column++)
                {
                    var place = (nint)rows[column] * Block;
                    fourth[place] += from[column * Block + 3];
                    if (column <= row + 2)
                        third[place] += from[column * Block + 2];
                    if (column <= row + 1)
                        second[place] += from[column * Block + 1];
                }

                row += 4;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddAdjacentRows(double* from, double* to, int* columns, nint first, nint end)
    {
        for (var column = first; column < end; column++)
        {
            var place = to + (nint)columns[column] * Block;
            (Vector256.Load(place) + Vector256.Load(from + column * Block)).Store(place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddFourRows(
        double* from,
        double* a,
        double* b,
        double* c,
        double* d,
        int* columns,
        nint first,
        nint end
    )
    {
        from += first * Block;
        for (var column = first; column < end; column++, from += Block)
        {
            var place = (nint)columns[column] * Block;
            a[place] += from[0];
            b[place] += from[1];
            c[place] += from[2];
            d[place] += from[3];
        }
    }

    /// <summary>
    /// Where a row of the parent's front has its column 0; the update has no columns before the border's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long RowOffset(Front parent, int row, bool inPanel) =>
        (row & 7)
        + (
            inPanel
                ? (long)(row & ~7) * parent.PaddedPivots
                : Front.TriangleOffset((row >> 3) - parent.PivotBlocks) - (long)parent.PaddedPivots * Block
        );

    private static int CountBelow(ReadOnlySpan<int> sorted, int limit)
    {
        var index = sorted.BinarySearch(limit);
        return index >= 0 ? index : ~index;
    }
}
