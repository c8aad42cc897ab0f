namespace FemCore;

// A mesh of some of another's cells.
public sealed partial class Mesh
{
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
            NameBoundary(
                name,
                boundaryHalfEdges[name].Where(halfEdge => IsKept(halfEdge) || IsKept(Topology.Touching(halfEdge)))
            );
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

        return part;

        bool IsKept(int halfEdge) => halfEdge >= 0 && placeOf[halfEdge / 3] >= 0;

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
