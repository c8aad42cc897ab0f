namespace FemCore;

// A mesh of some of another's cells.
public sealed partial class Mesh
{
    /// <summary>The mesh from which this one was cut, with the place there of each cell.</summary>
    internal (Mesh Parent, int[] Cells)? Source { get; private set; }

    /// <summary>Whether both share their cells and seams, or were cut alike from meshes that do.</summary>
    internal bool IsNumberedLike(Mesh other) =>
        Topology == other.Topology
        || (
            Source is { } own
            && other.Source is { } others
            && own.Parent.IsNumberedLike(others.Parent)
            && own.Cells.AsSpan().SequenceEqual(others.Cells)
        );

    /// <summary>
    /// A cell's index in a mesh of the same cells or in one from which this was cut; −1 in any other.
    /// </summary>
    internal int CellIn(Mesh other, int cell) =>
        other.Topology.Corners == Topology.Corners ? cell
        : Source is { } source ? source.Parent.CellIn(other, source.Cells[cell])
        : -1;

    /// <summary>
    /// The cells keep their order and that of their corners. Names with nothing left in them are dropped.
    /// </summary>
    internal Mesh Extract(int[] cells, string cutName)
    {
        var placeOf = new int[Cells.Count];
        Array.Fill(placeOf, -1);
        foreach (var (place, cell) in cells.Index())
            placeOf[cell] = place;
        int[] halfEdges = [.. cells.SelectMany(cell => Enumerable.Range(3 * cell, 3))];
        int[] vertices = [.. halfEdges.Select(halfEdge => Topology.Corners[halfEdge]).Distinct().Order()];
        var part = Adopt(
            Array.ConvertAll(vertices, vertex => Vertices[vertex]),
            Array.ConvertAll(halfEdges, halfEdge => Edge(halfEdge).Start)
        );
        if (GeometryOrder > 1)
            part = part.WithCurvedCells(GeometryOrder, cells.SelectMany(CellNodes));
        foreach (var name in BoundaryNames)
            NameBoundary(name, boundaryHalfEdges[name].Where(KeepsName));
        NameBoundary(
            cutName,
            halfEdges.Where(halfEdge => Topology.Twins[halfEdge] >= 0 && !IsKept(Topology.Twins[halfEdge]))
        );
        foreach (var name in RegionNames.Where(name => regions[name].Any(cell => placeOf[cell] >= 0)))
            part = part.WithRegion(name, regions[name].Select(cell => placeOf[cell]).Where(place => place >= 0));
        foreach (var (first, second) in PeriodicSides)
        {
            if (boundaryHalfEdges[first].Any(halfEdge => IsKept(halfEdge) && IsKept(Topology.Twins[halfEdge])))
                part = part.WithPeriodicSides(first, second);
        }

        part.Source = (this, cells);
        return part;

        bool IsKept(int halfEdge) => halfEdge >= 0 && placeOf[halfEdge / 3] >= 0;

        // A seam stays where both of its sides do. The rest of it is cut, and must not be joined to other facets.
        bool KeepsName(int halfEdge) =>
            Topology.Seams.ContainsKey(halfEdge)
                ? IsKept(halfEdge) && IsKept(Topology.Twins[halfEdge])
                : IsKept(halfEdge) || IsKept(Topology.Touching(halfEdge));

        (int Start, int End) Edge(int halfEdge) =>
            (
                Array.BinarySearch(vertices, Topology.Corners[halfEdge]),
                Array.BinarySearch(vertices, Topology.End(halfEdge))
            );

        void NameBoundary(string name, IEnumerable<int> members)
        {
            if (members.Any())
                part = part.WithBoundary(name, members.Select(Edge));
        }
    }
}
