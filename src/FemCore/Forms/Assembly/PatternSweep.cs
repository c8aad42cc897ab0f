namespace FemCore;

/// <summary>
/// Finds the pattern that local matrices make. It goes through the columns in order and counts each in the rows that
/// meet it, so the rows need no sorting, and an entry's place in its row is known as soon as it is met.
/// </summary>
internal sealed unsafe class PatternSweep(LocalRows rows, int size, bool isSymmetric)
{
    /// <summary>
    /// The length from which 16 bits cannot hold the places in a row, such as that of a long wall's constant.
    /// </summary>
    public const int LongRow = 1 << 16;

    private readonly CancellationToken cancellationToken = Parallelism.CancellationToken;
    private readonly Groups incidence = Groups.ByKey(rows.All, size);

    // Row r is at r + 1, after one for the fixed dofs, which never grows.
    private readonly Progress[] progress = new Progress[size + 1];

    /// <summary>Returns the columns of each row, and sets the place in its row of each local entry, from 1.</summary>
    public Groups Run(ushort[] places)
    {
        var starts = new int[size + 1];
        Sweep(places);
        for (var row = 1; row <= size; row++)
            starts[row] = progress[row].Length;
        Groups.Accumulate(starts);

        // Local matrices that share an entry write the same column there, so threads may overlap.
        var columns = HugePages.Allocate<int>(starts[size]);
        Parallelism.ForEach(rows.IsSpecial.Length, 4096, local =>
            WriteColumns(rows[local], places.AsSpan(rows.FirstEntry(local)), starts, columns)
        );
        for (var row = 0; row < size; row++)
        {
            if (starts[row + 1] - starts[row] >= LongRow)
                ListColumns(row).CopyTo(columns, starts[row]);
        }

        return new Groups(starts, columns);
    }

    /// <summary>
    /// Sets the places of column j of a local matrix, and returns whether any lies too far along its row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Place(
        Progress* progress,
        ReadOnlySpan<int> own,
        int j,
        uint lastRow,
        ushort* places,
        int* offsets
    )
    {
        var column = own[j];
        var all = 0;
        for (var i = 0; i < own.Length; i++)
        {
            // Whether a row meets a column for the first time is unpredictable, so it is a number here and not a
            // branch.
            var row = progress + own[i];
            var length = row->Length + ((row->Next <= column ? 1 : 0) & ((uint)own[i] <= lastRow ? 1 : 0));
            row->Next = column + 1;
            row->Length = length;
            places[offsets[i]] = (ushort)length;
            all |= length;
        }

        return all >= LongRow;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteColumns(ReadOnlySpan<int> own, ReadOnlySpan<ushort> places, int[] starts, int[] columns)
    {
        for (var i = 0; i < own.Length; i++)
        {
            var unknown = own[i];
            var count = isSymmetric ? i + 1 : own.Length;
            for (var j = 0; j < count; j++)
            {
                var lead = isSymmetric ? own[j] - unknown : 0;
                var swap = lead & (lead >> 31);
                if ((unknown | own[j]) >= 0 && places[j] > 0)
                    columns[starts[unknown + swap] + places[j] - 1] = own[j] - swap;
            }

            places = places[count..];
        }
    }

    /// <summary>The slow way, for a row whose places have overflowed.</summary>
    private SortedSet<int> ListColumns(int row)
    {
        var found = new SortedSet<int>();
        foreach (var index in incidence[row])
            found.UnionWith(
                Array.FindAll(rows[rows.LocalOf(index)].ToArray(), column => column >= (isSymmetric ? row : 0))
            );
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(ushort[] places)
    {
        fixed (Progress* first = progress)
        fixed (ushort* allPlaces = places)
        fixed (
            int* cellOffsets = Offsets(rows.CellStencil.Size),
                facetOffsets = Offsets(rows.FacetStencil.Size)
        )
        {
            for (var column = 0; column < size; column++)
            {
                cancellationToken.ThrowIfCancellationRequested();

                // An upper triangle meets each entry below it first, and the later meeting sets the place that the two
                // share.
                var lastRow = (uint)(isSymmetric ? column : size);
                foreach (var index in incidence[column])
                {
                    var local = rows.LocalOf(index);
                    var own = rows[local];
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

        /// <summary>The number of its entries so far.</summary>
        public int Length;
    }
}
