namespace FemCore;

/// <summary>
/// Keeps a maximal set of vertices of which no two are neighbours, and removes the rest. Lines that matter (the
/// boundary, named edges and the borders of regions) lose every other vertex and keep their corners.
/// </summary>
internal sealed class Coarsening
{
    private const double CosineOfCorner = 0.85;

    private readonly Mesh fine;
    private readonly EditableTriangulation triangles;

    // For each vertex on a line, its neighbours along lines and a label of what those edges belong to.
    private readonly Dictionary<int, Dictionary<int, string>> lines = [];

    // The removed vertices, by the edge that has taken their place.
    private readonly Dictionary<(int, int), int> shortcuts = [];
    private readonly Dictionary<int, (int, int)> replacements = [];

    private Coarsening(Mesh fine)
    {
        this.fine = fine;
        triangles = new EditableTriangulation(fine);
        FindLines();
        var kept = ChooseVertices();
        var cancellationToken = Parallelism.CancellationToken;
        for (var vertex = 0; vertex < kept.Length; vertex++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (kept[vertex])
                continue;
            if (!lines.TryGetValue(vertex, out var along))
                triangles.TryRemove(vertex, triangles.Neighbours(vertex));
            else if (
                along.Keys.ToArray() is [var before, var after]
                && !lines[before].ContainsKey(after)
                && triangles.TryRemove(vertex, [before, after])
            )
                Bypass(vertex, before, after);
        }

        triangles.MakeDelaunay((start, end) => lines.TryGetValue(start, out var along) && along.ContainsKey(end));
    }

    public static Mesh? Of(Mesh fine)
    {
        try
        {
            var coarse = new Coarsening(fine).Build();
            return 2 * coarse.Cells.Count <= fine.Cells.Count ? coarse : null;
        }
        catch (ArgumentException)
        {
            // A curved wall has tangled a coarse cell, or the two sides of a seam lost different vertices.
            return null;
        }
    }

    private void FindLines()
    {
        var topology = fine.Topology;
        foreach (var (index, name) in fine.BoundaryNames.Index())
        {
            foreach (var (start, end) in fine.BoundaryEdges(name))
                Label(start, end, Invariant($"b{index}"));
        }

        foreach (var (index, name) in fine.RegionNames.Index())
        {
            foreach (var halfEdge in fine.RegionCells(name).SelectMany(cell => Enumerable.Range(3 * cell, 3)))
            {
                if (topology.Touching(halfEdge) < 0 || !fine.IsInRegion(topology.Twins[halfEdge] / 3, name))
                    Label(topology.Corners[halfEdge], topology.End(halfEdge), Invariant($"r{index}"));
            }
        }

        for (var halfEdge = 0; halfEdge < topology.Corners.Length; halfEdge++)
        {
            if (topology.Touching(halfEdge) < 0)
                Label(topology.Corners[halfEdge], topology.End(halfEdge), "wall");
        }
    }

    private void Label(int start, int end, string label)
    {
        lines.TryAdd(start, []);
        lines.TryAdd(end, []);
        lines[start][end] = lines[end][start] = lines[start].GetValueOrDefault(end) + label;
    }

    private bool IsCorner(int vertex)
    {
        if (lines[vertex].ToArray() is not [var before, var after] || before.Value != after.Value)
            return true;
        var incoming = fine.Vertices[vertex] - fine.Vertices[before.Key];
        var outgoing = fine.Vertices[after.Key] - fine.Vertices[vertex];
        return incoming.Dot(outgoing) < CosineOfCorner * incoming.Length * outgoing.Length;
    }

    /// <summary>
    /// Decides for whole classes of periodic vertices, so that both sides of a seam lose the same ones.
    /// </summary>
    private bool[] ChooseVertices()
    {
        var classes = fine.Topology.VertexClasses;
        var kept = new bool[classes.Length];
        foreach (var vertex in lines.Keys.Where(IsCorner))
            kept[classes[vertex]] = true;
        foreach (var vertex in lines.Keys.Order())
            kept[classes[vertex]] |= !lines[vertex].Keys.Any(neighbour => kept[classes[neighbour]]);
        for (var vertex = 0; vertex < kept.Length; vertex++)
        {
            if (!lines.ContainsKey(vertex))
                kept[vertex] = !Array.Exists(triangles.Neighbours(vertex), neighbour => kept[classes[neighbour]]);
        }

        return Array.ConvertAll(classes, first => kept[first]);
    }

    private void Bypass(int vertex, int before, int after)
    {
        Label(before, after, lines[vertex][before]);
        lines[before].Remove(vertex);
        lines[after].Remove(vertex);
        shortcuts[(before, after)] = shortcuts[(after, before)] = vertex;
        replacements[vertex] = (before, after);
    }

    private Mesh Build()
    {
        int[] vertices = [.. Enumerable.Range(0, fine.Vertices.Count).Where(triangles.IsUsed)];
        int[] cells = [.. Enumerable.Range(0, fine.Cells.Count).Where(triangles.IsAlive)];
        var straight = Mesh.AllowingOverlap(
            vertices.Select(vertex => fine.Vertices[vertex]),
            cells.Select(triangles.Cell).Select(cell => (Renumber(cell.A), Renumber(cell.B), Renumber(cell.C)))
        );
        return straight
            .Curve(Math.Min(fine.GeometryOrder, 2), at =>
                straight.Position(at) + Bulge(triangles.Cell(cells[at.Cell]), at.Reference)
            )
            .WithNamesOf(fine, Edge, cell => triangles.IsAlive(cell) ? [Array.BinarySearch(cells, cell)] : []);

        int Renumber(int vertex) => Array.BinarySearch(vertices, vertex);

        (int, int)[] Edge(int start, int end)
        {
            while (replacements.TryGetValue(start, out var edge) || replacements.TryGetValue(end, out edge))
                (start, end) = edge;
            return [(Renumber(start), Renumber(end))];
        }
    }

    /// <summary>
    /// How far the middle of a side must move for a parabola to pass through the vertex that was removed from it.
    /// </summary>
    private Vector2D Bulge((int A, int B, int C) cell, Vector2D node)
    {
        var (start, end) = node switch
        {
            (0.5, 0) => (cell.A, cell.B),
            (0.5, 0.5) => (cell.B, cell.C),
            (0, 0.5) => (cell.C, cell.A),
            _ => (-1, -1),
        };
        if (!shortcuts.TryGetValue((start, end), out var removed))
            return default;
        var chord = fine.Vertices[end] - fine.Vertices[start];
        var offset = fine.Vertices[removed] - fine.Vertices[start];
        var fraction = chord.Dot(offset) / chord.LengthSquared;
        return (offset - fraction * chord) / (4 * fraction * (1 - fraction));
    }
}
