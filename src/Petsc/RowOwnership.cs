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
            owners[row] = share.Rows[row].IsEmpty ? 0 : world.Rank;
        world.Maximum(owners);
        var rowsOfRank = Groups.ByKey(Array.ConvertAll(owners, owner => (int)owner), world.Count);
        OwnRows = [.. rowsOfRank[world.Rank]];
        Numbers = new int[share.Size];
        foreach (var (number, row) in rowsOfRank.Members.Index())
            Numbers[row] = number;

        // Where processes share a row, their counts add up to a little more than is needed.
        var inside = new double[share.Size];
        var outside = new double[share.Size];
        for (var row = 0; row < share.Size; row++)
        {
            foreach (var column in share.Rows[row])
            {
                var counts = owners[row] == owners[column] ? inside : outside;
                counts[row]++;
                counts[column] += share.IsSymmetric && column != row ? 1 : 0;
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
