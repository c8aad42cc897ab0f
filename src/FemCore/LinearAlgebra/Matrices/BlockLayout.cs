namespace FemCore;

/// <summary>The places of blocks in a square matrix. Block row k and block column k have the same size.</summary>
internal sealed class BlockLayout
{
    private readonly List<(int Row, int Column, RectangularMatrix Block)> present = [];
    private readonly int?[] sizes;
    private readonly Func<int, Vector2D>?[] positions;
    private readonly int[] starts;

    public BlockLayout(IReadOnlyList<IReadOnlyList<RectangularMatrix?>> blocks)
    {
        if (blocks.Count == 0 || blocks.Any(row => row.Count != blocks.Count))
            throw new ArgumentException("Each row needs as many blocks as there are rows.", nameof(blocks));
        sizes = new int?[blocks.Count];
        positions = new Func<int, Vector2D>?[blocks.Count];
        for (var row = 0; row < blocks.Count; row++)
        {
            for (var column = 0; column < blocks.Count; column++)
            {
                if (blocks[row][column] is { } block)
                    Add(row, column, block);
            }
        }

        if (Array.IndexOf(sizes, null) is var empty and >= 0)
            throw new ArgumentException(Invariant($"Row and column {empty} have no block."), nameof(blocks));
        starts = [0, .. sizes.Select(size => size!.Value)];
        Groups.Accumulate(starts);
    }

    public SparseMatrix Join()
    {
        var entries = present.SelectMany(placed =>
            placed
                .Block.Entries()
                .Select(entry => (starts[placed.Row] + entry.Row, starts[placed.Column] + entry.Column, entry.Value))
        );
        var position = JoinPositions();
        return RectangularMatrix
            .Collect(starts[^1], starts[^1], entries, position, position)
            .ToSquare(MatrixKind.General);
    }

    private void Add(int row, int column, RectangularMatrix block)
    {
        sizes[row] ??= block.RowCount;
        sizes[column] ??= block.ColumnCount;
        if (sizes[row] != block.RowCount || sizes[column] != block.ColumnCount)
            throw new ArgumentException(
                Invariant($"Block ({row}, {column}) is {block.RowCount} by {block.ColumnCount}, ")
                    + Invariant($"but its place in a square matrix is {sizes[row]} by {sizes[column]}.")
            );
        positions[row] ??= block.RowPosition;
        positions[column] ??= block.ColumnPosition;
        present.Add((row, column, block));
    }

    /// <summary>A single global unknown lies nowhere, and borrows the place of the first that has one.</summary>
    private Func<int, Vector2D>? JoinPositions()
    {
        var placed = Enumerable.Range(0, sizes.Length).Where(part => positions[part] is not null && sizes[part] > 0);
        var isLost = Enumerable.Range(0, sizes.Length).Any(part => positions[part] is null && sizes[part] > 1);
        if (isLost || !placed.Any())
            return null;
        var borrowed = positions[placed.First()]!(0);
        var all = new Vector2D[starts[^1]];
        for (var part = 0; part < sizes.Length; part++)
        {
            for (var unknown = 0; unknown < sizes[part]; unknown++)
                all[starts[part] + unknown] = positions[part]?.Invoke(unknown) ?? borrowed;
        }

        return unknown => all[unknown];
    }
}
