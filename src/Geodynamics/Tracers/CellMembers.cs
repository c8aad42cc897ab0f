namespace Geodynamics;

/// <summary>The tracers of each cell, in rising order.</summary>
internal sealed class CellMembers(Mesh mesh, int[] cells)
{
    private readonly Groups members = Groups.ByKey(cells, mesh.Cells.Count);
    private int[]? filled;

    public ReadOnlySpan<int> this[int cell] => members[cell];

    /// <summary>The cells across a cell's sides. At a wall it is the cell itself.</summary>
    public static IEnumerable<int> Neighbours(Mesh mesh, int cell) =>
        mesh.Topology.Twins[(3 * cell)..(3 * cell + 3)].Select(twin => twin < 0 ? cell : twin / 3);

    public static InvalidOperationException NoneAround(Mesh mesh, int cell) =>
        new($"There is no tracer in the piece of the mesh around {mesh.Geometry.Centroid(cell)}.");

    /// <summary>The nearest cell that has a tracer, which may be the cell itself, or −1 if its piece has none.</summary>
    public int NearestFilled(int cell) => this[cell].IsEmpty ? (filled ??= FindFilled())[cell] : cell;

    /// <summary>Those of a cell and its neighbours, or else those around the nearest cell that has any.</summary>
    public List<int> Around(int cell)
    {
        List<int> found = [];
        foreach (var near in Neighbours(mesh, cell).Prepend(cell).Distinct())
            found.AddRange(this[near]);
        return found.Count > 0 ? found
            : NearestFilled(cell) is >= 0 and var nearest ? Around(nearest)
            : throw NoneAround(mesh, cell);
    }

    /// <summary>One search outwards from all cells that have tracers.</summary>
    private int[] FindFilled()
    {
        int[] nearest = [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell => this[cell].IsEmpty ? -1 : cell)];
        var front = new Queue<int>(nearest.Where(cell => cell >= 0));
        while (front.TryDequeue(out var cell))
        {
            foreach (var other in Neighbours(mesh, cell).Where(other => nearest[other] < 0))
            {
                nearest[other] = nearest[cell];
                front.Enqueue(other);
            }
        }

        return nearest;
    }
}
