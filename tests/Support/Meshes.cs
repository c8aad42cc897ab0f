using CsCheck;

namespace Support;

/// <summary>Meshes that hide no error behind their regularity.</summary>
internal static class Meshes
{
    /// <summary>The unit square with its inner vertices moved at random.</summary>
    public static Mesh Distorted(int cells, int seed = 1)
    {
        var random = new Random(seed);
        return Mesh.UnitSquare(cells)
            .Map(at =>
                at is { X: > 0 and < 1, Y: > 0 and < 1 }
                    ? at + 0.45 / cells * new Vector2D(random.NextDouble() - 0.5, random.NextDouble() - 0.5)
                    : at
            );
    }

    /// <summary>The same straight cells, with vertices and cells renumbered and each cell turned or flipped.</summary>
    public static Mesh Shuffled(Mesh mesh, int seed)
    {
        var random = new Random(seed);
        var order = Enumerable.Range(0, mesh.Vertices.Count).ToArray();
        var cells = mesh.Cells.ToArray();
        random.Shuffle(order);
        random.Shuffle(cells);
        var shuffled = new Mesh(
            order.Select(vertex => mesh.Vertices[vertex]),
            cells.Select(cell =>
            {
                int[] corners = [New(cell.A), New(cell.B), New(cell.C)];
                random.Shuffle(corners);
                return (corners[0], corners[1], corners[2]);
            })
        );
        return mesh.BoundaryNames.Aggregate(shuffled, (named, name) =>
            named.WithBoundary(name, mesh.BoundaryEdges(name).Select(edge => (New(edge.Start), New(edge.End))))
        );

        int New(int vertex) => Array.IndexOf(order, vertex);
    }

    /// <summary>Checks a property for a fixed sequence of cases.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> property)
    {
        var random = new PCG(1, 2026);
        for (var index = 0; index < count; index++)
            property(cases.Generate(random, null, out _));
    }

    public static IEnumerable<int> InteriorFacets(this Mesh mesh) =>
        Enumerable.Range(0, mesh.Facets.Count).Where(facet => !mesh.Facets[facet].IsBoundary);
}
