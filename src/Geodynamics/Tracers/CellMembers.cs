namespace Geodynamics;

/// <summary>The tracers of each cell, in rising order.</summary>
internal sealed class CellMembers(Mesh mesh, int[] cells)
{
    private readonly Groups members = Groups.ByKey(cells, mesh.Cells.Count);

    public ReadOnlySpan<int> this[int cell] => members[cell];

    /// <summary>The cells across a cell's sides. At a wall it is the cell itself.</summary>
    public static IEnumerable<int> Neighbours(Mesh mesh, int cell) =>
        mesh.Topology.Twins[(3 * cell)..(3 * cell + 3)].Select(twin => twin < 0 ? cell : twin / 3);

    public static InvalidOperationException NoneAround(Mesh mesh, int cell) =>
        new($"There is no tracer in the piece of the mesh around {mesh.Geometry.Centroid(cell)}.");

    /// <summary>Those of a cell and its neighbours, or of the nearest ring of cells that has any.</summary>
    public List<int> Around(int cell)
    {
        HashSet<int> seen = [cell];
        List<int> found = [.. this[cell]];
        List<int> ring = [cell];
        do
        {
            ring = [.. ring.SelectMany(inner => Neighbours(mesh, inner)).Where(seen.Add)];
            foreach (var other in ring)
                found.AddRange(this[other]);
        } while (found.Count == 0 && ring.Count > 0);
        return found.Count > 0 ? found : throw NoneAround(mesh, cell);
    }
}
