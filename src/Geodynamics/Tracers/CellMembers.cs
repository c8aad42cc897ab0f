namespace Geodynamics;

/// <summary>The tracers of each cell, in rising order.</summary>
internal sealed class CellMembers
{
    private readonly Mesh mesh;
    private readonly int[] starts;
    private readonly int[] members;

    public CellMembers(Mesh mesh, int[] cells)
    {
        this.mesh = mesh;
        starts = new int[mesh.Cells.Count + 1];
        members = new int[cells.Length];
        foreach (var cell in cells)
            starts[cell]++;
        for (var cell = 1; cell < starts.Length; cell++)
            starts[cell] += starts[cell - 1];
        for (var tracer = cells.Length - 1; tracer >= 0; tracer--)
            members[--starts[cells[tracer]]] = tracer;
    }

    public ReadOnlySpan<int> this[int cell] => members.AsSpan(starts[cell]..starts[cell + 1]);

    /// <summary>The cells across a cell's sides. At a wall it is the cell itself.</summary>
    public static IEnumerable<int> Neighbours(Mesh mesh, int cell) =>
        Enumerable
            .Range(0, 3)
            .Select(side => mesh.Facets[mesh.FacetOn(new CellSide(cell, side))])
            .Select(facet => facet.Here.Cell == cell ? facet.There?.Cell ?? cell : facet.Here.Cell);

    public static InvalidOperationException NoneAround(Mesh mesh, int cell) =>
        new(
            "There is no tracer in the piece of the mesh around "
                + $"{mesh.Position(new Location(cell, ReferenceTriangle.Centroid))}."
        );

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
