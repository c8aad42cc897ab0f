namespace FemCore;

/// <summary>
/// Finds the pattern that local matrices make. It goes through the columns in order and appends each to the rows that meet it,
/// so the rows need no sorting, and an entry's place in its row is known as soon as it is met.
/// </summary>
internal sealed unsafe class PatternSweep(LocalRows rows, int size, bool isSymmetric)
{
    /// <summary>The length from which 16 bits cannot hold the places in a row, such as that of a long wall's constant.</summary>
    public const int LongRow = 1 << 16;

    private readonly Groups incidence = Groups.ByKey(rows.All, size);

    // Row r is at r + 1, after one for the fixed dofs, which never grows.
    private readonly Progress[] progress = new Progress[size + 1];

    /// <summary>Returns the columns of each row, and sets the place in its row of each local entry, from 1.</summary>
    public Groups Run(ushort[] places)
    {
        var starts = new int[size + 1];
        Sweep(places, null);
        for (var row = 1; row <= size; row++)
            starts[row] = progress[row].End;
        Groups.Accumulate(starts);
        for (var row = 0; row < size; row++)
            progress[row + 1] = new() { End = starts[row] };
        var columns = GC.AllocateUninitializedArray<int>(starts[size]);
        Sweep(null, columns);
        return new(starts, columns);
    }

    /// <summary>Sets the places of column j of a local matrix, and returns whether any lies too far along its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Place(Progress* progress, ReadOnlySpan<int> own, int j, uint lastRow, ushort* places, int* offsets)
    {
        var (column, all) = (own[j], 0);
        for (var i = 0; i < own.Length; i++)
        {
            // Whether a row meets a column for the first time is unpredictable, so it is a number here and not a branch.
            var row = progress + own[i];
            var end = row->End + ((row->Next <= column ? 1 : 0) & ((uint)own[i] <= lastRow ? 1 : 0));
            row->Next = column + 1;
            row->End = end;
            places[offsets[i]] = (ushort)end;
            all |= end;
        }

        return all >= LongRow;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Append(Progress* progress, ReadOnlySpan<int> own, int column, uint lastRow, int* columns)
    {
        foreach (var unknown in own)
        {
            var row = progress + unknown;
            if ((uint)unknown <= lastRow && row->Next <= column)
                (columns[row->End++], row->Next) = (column, column + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(ushort[]? places, int[]? columns)
    {
        fixed (Progress* first = progress)
        fixed (ushort* allPlaces = places)
        fixed (int* allColumns = columns, cellOffsets = Offsets(rows.CellStencil.Size), facetOffsets = Offsets(rows.FacetStencil.Size))
        {
            for (var column = 0; column < size; column++)
            {
                // An upper triangle meets each entry below it first, and the later meeting sets the place that the two share.
                var lastRow = (uint)(isSymmetric ? column : size);
                foreach (var index in incidence[column])
                {
                    var local = rows.LocalOf(index);
                    var own = rows[local];
                    if (places is null)
                    {
                        Append(first + 1, own, column, lastRow, allColumns);
                        continue;
                    }

                    var j = index - rows.FirstRow(local);
                    var offsets = (own.Length == rows.CellStencil.Size ? cellOffsets : facetOffsets) + j * own.Length;
                    if (Place(first + 1, own, j, lastRow, allPlaces + rows.FirstEntry(local), offsets))
                        rows.IsSpecial[local] = true;
                }
            }
        }
    }

    /// <summary>Where a local matrix keeps each entry, by column and then row.</summary>
    private int[] Offsets(int count)
    {
        var offsets = new int[count * count];
        for (var index = 0; index < offsets.Length; index++)
        {
            var (j, i) = Math.DivRem(index, count);
            offsets[index] = isSymmetric ? Math.Max(i, j) * (Math.Max(i, j) + 1) / 2 + Math.Min(i, j) : i * count + j;
        }

        return offsets;
    }

    private struct Progress
    {
        /// <summary>One more than the last column that the row has met.</summary>
        public int Next;

        /// <summary>Where its next entry goes.</summary>
        public int End;
    }
}
