namespace FemCore;

// Meshes that move.
public sealed partial class Mesh
{
    /// <summary>
    /// This mesh with its nodes displaced. It keeps its order, names and seams, and its spaces are numbered alike, so a
    /// field's coefficients can move with it.
    /// </summary>
    /// <param name="displacement">
    /// A continuous function, which must agree across seams. It is called from several threads.
    /// </param>
    /// <exception cref="InvalidCellException">A cell would fold; the message says where.</exception>
    public Mesh Moved(Func<Location, Vector2D> displacement)
    {
        Vector2D[] vertices = [.. Geometry.Vertices];
        var isMoved = new bool[vertices.Length];
        for (var halfEdge = Topology.Corners.Length - 1; halfEdge >= 0; halfEdge--)
        {
            var vertex = Topology.Corners[halfEdge];
            if (!isMoved[vertex])
                vertices[vertex] += displacement(SideOf(halfEdge).At(0));
            isMoved[vertex] = true;
        }

        for (var cell = 0; cell < Cells.Count; cell++)
        {
            var (a, b, c) = Cells[cell];
            if (IsClockwise(cell, vertices, a, b, c))
                throw new InvalidCellException(cell, $"folds over near {vertices[a]}");
        }

        var geometry = new Geometry(
            vertices,
            Topology.Corners,
            GeometryOrder,
            GeometryOrder == 1 ? null : MovedNodes(displacement),
            Geometry.Unmoved
        );
        return new Mesh((Topology, geometry), boundaryHalfEdges, regions, [.. PeriodicSides], boundaryFacets);
    }

    /// <summary>This mesh before any move.</summary>
    internal Mesh Unmoved => new((Topology, Geometry.Unmoved), boundaryHalfEdges, regions, [.. PeriodicSides]);

    /// <summary>
    /// About the largest factor by which a stiffness on this mesh differs from that on the same mesh at other places.
    /// A stretch by 1 + s changes one of fourth order by 1 + 4s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double StiffnessRatioTo(Mesh other)
    {
        var largest = 1.0;
        for (var cell = 0; other.Geometry != Geometry && cell < Cells.Count; cell++)
        {
            var stretch = Geometry.Chords(cell) * other.Geometry.Chords(cell).Inverse;
            largest = Math.Max(
                largest,
                1 + (stretch - Tensor2D.Identity).Norm + (stretch.Inverse - Tensor2D.Identity).Norm
            );
        }

        return largest * largest;
    }

    private Vector2D[] MovedNodes(Func<Location, Vector2D> displacement)
    {
        var places = Geometry.Element.Nodes;
        var nodes = new Vector2D[Cells.Count * places.Count];
        Parallelism.For(Cells.Count, 1024, (start, end) =>
        {
            for (var cell = start; cell < end; cell++)
            {
                for (var node = 0; node < places.Count; node++)
                    nodes[cell * places.Count + node] =
                        Geometry.Nodes(cell)[node] + displacement(new Location(cell, places[node]));
            }
        });
        return nodes;
    }
}
