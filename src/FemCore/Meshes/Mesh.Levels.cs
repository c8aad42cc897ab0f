namespace FemCore;

// Finer and coarser meshes of the same domain.
public sealed partial class Mesh
{
    /// <summary>Cuts every cell into four; cell c becomes 4c to 4c + 3. Curves, names and seams carry over.</summary>
    public Mesh Refine()
    {
        RequireRoom(4.0 * Cells.Count, GeometryOrder);
        var vertices = Vertices.ToList();
        var middles = new int[Topology.Corners.Length];
        for (var halfEdge = 0; halfEdge < middles.Length; halfEdge++)
        {
            var twin = Topology.Touching(halfEdge);
            middles[halfEdge] = twin >= 0 && twin < halfEdge ? middles[twin] : vertices.Count;
            if (middles[halfEdge] == vertices.Count)
                vertices.Add(Position(SideOf(halfEdge).At(0.5)));
        }

        var triangles = Cells.SelectMany(
            (cell, index) =>
            {
                var ab = middles[3 * index];
                var bc = middles[3 * index + 1];
                var ca = middles[3 * index + 2];
                return new[] { (cell.A, ab, ca), (ab, cell.B, bc), (ca, bc, cell.C), (bc, ca, ab) };
            }
        );
        Vector2D[] origins = [(0, 0), (0.5, 0), (0, 0.5), (0.5, 0.5)];
        return AllowingOverlap(vertices, triangles)
            .Curve(GeometryOrder, at =>
                Position(
                    new Location(at.Cell / 4, origins[at.Cell % 4] + (at.Cell % 4 == 3 ? -0.5 : 0.5) * at.Reference)
                )
            )
            .WithNamesOf(this, Halves, cell => [4 * cell, 4 * cell + 1, 4 * cell + 2, 4 * cell + 3]);

        (int, int)[] Halves(int start, int end) =>
            [(start, middles[Topology.FindEdge(start, end)]), (middles[Topology.FindEdge(start, end)], end)];
    }

    /// <summary>
    /// A mesh of the same domain with about a quarter of the cells, on which a solver can find a first guess.
    /// Corners, names and seams carry over, and curved walls are approximated.
    /// </summary>
    /// <returns>Null if the corners and seams do not allow a mesh with at most half the cells.</returns>
    public Mesh? Coarsen() => Coarsening.Of(this);
}
