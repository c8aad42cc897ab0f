namespace FemCore;

/// <summary>
/// The shape of one dense step of the elimination: consecutive pivots, and the later unknowns on their border.
/// Rows are stored in blocks of eight, column after column, which is the layout that the kernels read. The border's
/// rows start at the first whole block after the pivots.
/// </summary>
internal sealed class Front(int firstPivot, int pivots, int border, int[] children)
{
    public const int Block = 8;

    // Clearing, gathering and copying an entry takes about as long as this many multiplications in the kernel.
    private const double WorkOfMovingAnEntry = 20;

    private int[] borders = [];
    private int[] rowsInParents = [];

    public int FirstPivot => firstPivot;

    public int Pivots => pivots;

    public int BorderLength => border;

    /// <summary>The indices of the fronts that pass their updates to this one. All are smaller than its own.</summary>
    public int[] Children => children;

    /// <summary>The border's places in the elimination order, rising.</summary>
    public Span<int> Border => borders.AsSpan(UpdateOffset, border);

    /// <summary>The row of the parent's front for each unknown on the border.</summary>
    public Span<int> RowsInParent => rowsInParents.AsSpan(UpdateOffset, border);

    /// <summary>Where this front's columns start in one triangular factor.</summary>
    public long FactorOffset { get; set; }

    /// <summary>Where its update starts among those of a forward solve.</summary>
    public int UpdateOffset { get; set; }

    public int PivotBlocks { get; } = (pivots + Block - 1) / Block;

    public int PaddedPivots => PivotBlocks * Block;

    public int Blocks { get; } = (pivots + Block - 1) / Block + (border + Block - 1) / Block;

    /// <summary>The size of the working copy of its columns, in which every block has all the padded pivots.</summary>
    public long PanelSize => (long)Blocks * Block * PaddedPivots;

    /// <summary>The size of the lower triangle that it passes to its parent.</summary>
    public long UpdateSize => TriangleOffset(Blocks - PivotBlocks);

    /// <summary>About the time of its elimination, in multiplications.</summary>
    public double Work =>
        pivots * (pivots * (pivots / 3.0 + border) + (double)border * border)
        + WorkOfMovingAnEntry * (PanelSize + UpdateSize);

    /// <summary>Where a block of rows starts in a lower triangle.</summary>
    public static long TriangleOffset(int block) => (long)block * (block + 1) * (Block * Block / 2);

    /// <summary>
    /// All fronts keep their lists in two arrays, because the collector would stop every thread to move many small
    /// ones.
    /// </summary>
    public void StoreListsIn(int[] allBorders, int[] allRowsInParents)
    {
        borders = allBorders;
        rowsInParents = allRowsInParents;
    }

    /// <summary>The number of columns that a block keeps in the factor.</summary>
    public int StoredColumns(int block) => Math.Min(pivots, (block + 1) * Block);

    /// <summary>Where a block starts among this front's entries in the factor.</summary>
    public long StoredOffset(int block)
    {
        var whole = Math.Min(block, pivots / Block);
        return TriangleOffset(whole) + (long)(block - whole) * Block * pivots;
    }

    /// <summary>Where a row has its column 0 in the panel. Each further column lies a block on.</summary>
    public int PanelOffset(int row) => row / Block * PaddedPivots * Block + row % Block;
}
