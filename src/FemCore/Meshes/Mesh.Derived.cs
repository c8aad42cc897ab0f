namespace FemCore;

// Meshes that differ from another in their names, their shape or their seams.
public sealed partial class Mesh
{
    private const int MaximumGeometryOrder = 4;

    /// <summary>Names a set of edges, each given by its two vertices in either order.</summary>
    public Mesh WithBoundary(string name, IEnumerable<(int Start, int End)> edges) =>
        WithNames(
            boundaryHalfEdges.With(
                name,
                edges.Select(edge =>
                    Topology.FindEdge(edge.Start, edge.End) is var halfEdge and >= 0
                        ? halfEdge
                        : throw new ArgumentException(
                            Invariant($"The boundary '{name}' joins the vertices {edge.Start} and {edge.End}, ")
                                + "but no cell has that edge."
                        )
                )
            ),
            regions
        );

    /// <summary>Names the boundary facets whose midpoints meet a condition.</summary>
    public Mesh WithBoundary(string name, Func<Vector2D, bool> where)
    {
        int[] halfEdges =
        [
            .. Topology.HalfEdgeOfFacet.Where(halfEdge =>
                Topology.Twins[halfEdge] < 0 && where(Position(SideOf(halfEdge).At(0.5)))
            ),
        ];
        return halfEdges.Length > 0
            ? WithNames(boundaryHalfEdges.With(name, halfEdges), regions)
            : throw new ArgumentException(
                $"No boundary facet has a midpoint that meets the condition for '{name}'.",
                nameof(where)
            );
    }

    /// <summary>Names a set of cells.</summary>
    public Mesh WithRegion(string name, IEnumerable<int> cells) =>
        WithNames(
            boundaryHalfEdges,
            regions.With(
                name,
                cells.Select(cell =>
                    (uint)cell < Cells.Count
                        ? cell
                        : throw new ArgumentException(
                            Invariant(
                                $"The region '{name}' has the cell {cell}, but only 0 to {Cells.Count - 1} exist."
                            )
                        )
                )
            )
        );

    /// <summary>Names the cells whose centroids meet a condition.</summary>
    public Mesh WithRegion(string name, Func<Vector2D, bool> where) =>
        WithRegion(name, Enumerable.Range(0, Cells.Count).Where(cell => where(Geometry.Centroid(cell))));

    /// <summary>
    /// Joins two boundaries that a shift or a rotation carries into each other, facet for facet.
    /// Their facets become inner ones, so fields are continuous across the seam and facet terms act on it.
    /// </summary>
    /// <exception cref="ArgumentException">The sides do not match; the message says where.</exception>
    public Mesh WithPeriodicSides(string first, string second)
    {
        var joined = Seam.Join(this, (first, boundaryHalfEdges[first]), (second, boundaryHalfEdges[second]));
        return new Mesh((joined, Geometry), boundaryHalfEdges, regions, [.. PeriodicSides, (first, second)]);
    }

    /// <summary>Curves the cells.</summary>
    /// <param name="order">The degree of the curves, from 2 to 4.</param>
    /// <param name="nodes">
    /// For each cell in turn, the positions of its nodes in the order of <see cref="CellNodes"/>.
    /// </param>
    /// <exception cref="InvalidCellException">
    /// A cell is tangled, or its nodes disagree with its vertices or its neighbour's.
    /// </exception>
    public Mesh WithCurvedCells(int order, IEnumerable<Vector2D> nodes)
    {
        RequireGeometryOrder(order, lowest: 2);
        Vector2D[] all = [.. nodes];
        var element = LagrangeElement.EquallySpaced(order);
        if (all.Length != (long)Cells.Count * element.Count)
            throw new ArgumentException(
                Invariant($"Order {order} needs {element.Count} nodes for each of {Cells.Count} cells, ")
                    + Invariant($"but there are {all.Length} in all."),
                nameof(nodes)
            );
        for (var halfEdge = 0; halfEdge < Topology.Corners.Length; halfEdge++)
        {
            var cell = halfEdge / 3;
            var twin = Topology.Touching(halfEdge);
            for (var along = 0; along < (twin > halfEdge ? order : 1); along++)
            {
                var node = all[cell * element.Count + element.SideNodes(halfEdge % 3)[along]];
                var expected =
                    along == 0
                        ? Vertices[Topology.Corners[halfEdge]]
                        : all[twin / 3 * element.Count + element.SideNodes(twin % 3)[order - along]];
                if (!((node - expected).Length <= 1000 * Geometry.RoundOff(cell)))
                    throw new InvalidCellException(
                        cell,
                        $"has a node at {node}, where its vertex or its neighbour has {expected}"
                    );
            }
        }

        var open = PeriodicSides.Count == 0 ? Topology : new Topology(Topology.Corners, Vertices.Count);
        return new Mesh(
            (open, new Geometry(Geometry.Vertices, Topology.Corners, order, all)),
            boundaryHalfEdges,
            regions,
            []
        ).WithSeamsOf(this);
    }

    /// <summary>
    /// The equally spaced nodes that shape a cell: its vertices, then those along each side, then the inner ones by
    /// rows.
    /// </summary>
    public IReadOnlyList<Vector2D> CellNodes(int cell) =>
        GeometryOrder == 1
            ? [Geometry.Corner(cell, 0), Geometry.Corner(cell, 1), Geometry.Corner(cell, 2)]
            : [.. Geometry.Nodes(cell)];

    /// <summary>Moves every point, and keeps the names and seams.</summary>
    /// <param name="map">The new position of a point.</param>
    /// <param name="order">The degree of the new cells, from 1 (straight) to 4.</param>
    /// <exception cref="InvalidCellException">The map folds the mesh.</exception>
    public Mesh Map(Func<Vector2D, Vector2D> map, int order = 1)
    {
        RequireGeometryOrder(order, lowest: 1);
        RequireRoom(Cells.Count, order);
        var moved = AllowingOverlap(Vertices.Select(map), Cells);
        if (Overlap.Find(moved) is { } overlap && Overlap.Find(this) is null)
            throw overlap;
        return moved
            .Curve(order, at =>
                map(
                    Position(
                        moved.Cells[at.Cell] == Cells[at.Cell]
                            ? at
                            : new Location(at.Cell, (at.Reference.Y, at.Reference.X))
                    )
                )
            )
            .WithNamesOf(this, (start, end) => [(start, end)], cell => [cell]);
    }

    internal static CellSide SideOf(int halfEdge) => new(halfEdge / 3, halfEdge % 3);

    /// <summary>Replaces all names. An edge inside the mesh is listed as the later of its two half-edges.</summary>
    internal Mesh WithNames(NamedSets halfEdges, NamedSets cells) =>
        new((Topology, Geometry), halfEdges, cells, [.. PeriodicSides]) { Source = Source };

    /// <summary>Curves the cells to follow a map of each.</summary>
    internal Mesh Curve(int order, Func<Location, Vector2D> position)
    {
        RequireGeometryOrder(order, lowest: 1);
        var nodes = LagrangeElement.EquallySpaced(order).Nodes;
        var positions = Enumerable
            .Range(0, Cells.Count)
            .SelectMany(cell => nodes.Select(node => position(new Location(cell, node))));
        return order == 1
            ? this
            : Capacity.Attempt(Invariant($"A mesh of {Cells.Count:N0} curved cells"), () =>
                WithCurvedCells(order, positions)
            );
    }

    /// <summary>
    /// Takes over another mesh's names and seams, given what has become of each of its edges and cells.
    /// </summary>
    internal Mesh WithNamesOf(Mesh source, Func<int, int, (int, int)[]> edges, Func<int, int[]> cells)
    {
        var named = WithNames(boundaryHalfEdges, source.regions.Map(members => members.SelectMany(cells)));
        foreach (var name in source.BoundaryNames)
            named = named.WithBoundary(
                name,
                source.BoundaryEdges(name).SelectMany(edge => edges(edge.Start, edge.End))
            );
        return named.WithSeamsOf(source);
    }

    private static void RequireGeometryOrder(int order, int lowest) =>
        Require.Within(order, lowest, MaximumGeometryOrder, nameof(order));

    private Mesh WithSeamsOf(Mesh source) =>
        source.PeriodicSides.Aggregate(this, (mesh, sides) => mesh.WithPeriodicSides(sides.First, sides.Second));
}
