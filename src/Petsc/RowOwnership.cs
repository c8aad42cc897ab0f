namespace Petsc;

/// <summary>
/// Gives each row to a process that assembles some of it, and renumbers so that each process has one range, as PETSc
/// needs.
/// </summary>
internal sealed class RowOwnership
{
    public RowOwnership(MpiWorld world, SparsityPattern share)
    {
        var owners = new double[share.Size];
        for (var row = 0; row < owners.Length; row++)
            owners[row] = share.RowStarts[row + 1] > share.RowStarts[row] ? world.Rank : 0;
        world.Maximum(owners);
        var next = new int[world.Count + 1];
        foreach (var owner in owners)
            next[(int)owner + 1]++;
        for (var rank = 0; rank < world.Count; rank++)
            next[rank + 1] += next[rank];
        var first = next[world.Rank];
        var end = next[world.Rank + 1];
        Numbers = Array.ConvertAll(owners, owner => next[(int)owner]++);
        OwnRows = [.. Enumerable.Range(0, share.Size).Where(row => Numbers[row] >= first && Numbers[row] < end)];

        // Where processes share a row, their counts add up to a little more than is needed.
        var inside = new double[share.Size];
        var outside = new double[share.Size];
        for (var row = 0; row < share.Size; row++)
        {
            foreach (var column in share.Columns[share.RowStarts[row]..share.RowStarts[row + 1]])
            {
                var counts = owners[row] == owners[column] ? inside : outside;
                counts[row]++;
                counts[column] += share.Kind == MatrixKind.SymmetricPositiveDefinite && column != row ? 1 : 0;
            }
        }

        world.Sum(inside);
        world.Sum(outside);
        OwnColumnCounts = Array.ConvertAll(OwnRows, row => (int)Math.Min(inside[row], OwnRows.Length));
        OtherColumnCounts = Array.ConvertAll(OwnRows, row => (int)Math.Min(outside[row], share.Size - OwnRows.Length));
    }

    /// <summary>PETSc's number for each of our rows.</summary>
    public int[] Numbers { get; }

    /// <summary>Our numbers of this process's rows, in PETSc's order.</summary>
    public int[] OwnRows { get; }

    public int[] OwnColumnCounts { get; }

    public int[] OtherColumnCounts { get; }
}
