namespace FemCore;

/// <summary>
/// Straight triangles that can lose vertices and flip edges. A triangle keeps its index for as long as it lives.
/// </summary>
internal sealed class EditableTriangulation
{
    private const double WorstQuality = 1e-4;

    private readonly Vector2D[] vertices;
    private readonly int[] corners;
    private readonly List<int>[] stars;

    public EditableTriangulation(Mesh mesh)
    {
        vertices = mesh.Geometry.Vertices;
        corners = [.. mesh.Topology.Corners];
        stars = Array.ConvertAll(vertices, _ => new List<int>(10));
        for (var corner = 0; corner < corners.Length; corner++)
            stars[corners[corner]].Add(corner / 3);
    }

    public bool IsAlive(int cell) => corners[3 * cell] >= 0;

    public bool IsUsed(int vertex) => stars[vertex].Count > 0;

    public (int A, int B, int C) Cell(int cell) => (corners[3 * cell], corners[3 * cell + 1], corners[3 * cell + 2]);

    /// <summary>The vertex that follows this one in each triangle around it.</summary>
    public int[] Neighbours(int vertex)
    {
        var neighbours = new int[stars[vertex].Count];
        for (var index = 0; index < neighbours.Length; index++)
            neighbours[index] = Opposite(stars[vertex][index], vertex).Next;
        return neighbours;
    }

    /// <summary>
    /// Merges a vertex into the candidate that leaves the best triangles, unless all would fold one over.
    /// </summary>
    public bool TryRemove(int vertex, ReadOnlySpan<int> candidates)
    {
        var target = -1;
        var best = WorstQuality;
        foreach (var candidate in candidates)
        {
            var worst = 1.0;
            foreach (var cell in stars[vertex])
            {
                var (next, previous) = Opposite(cell, vertex);
                if (next != candidate && previous != candidate)
                    worst = Math.Min(worst, Quality(candidate, next, previous));
            }

            if (worst > best && worst < 1)
            {
                target = candidate;
                best = worst;
            }
        }

        while (target >= 0 && stars[vertex] is [.., var cell])
        {
            var (next, previous) = Opposite(cell, vertex);
            Replace(cell, next == target || previous == target ? [] : [target, next, previous]);
        }

        return target >= 0;
    }

    /// <summary>Flips edges until the triangulation is Delaunay, apart from the edges that must stay.</summary>
    public void MakeDelaunay(Func<int, int, bool> mustStay)
    {
        for (var flipped = true; flipped; )
        {
            Parallelism.CancellationToken.ThrowIfCancellationRequested();
            flipped = false;
            for (var corner = 0; corner < corners.Length; corner++)
            {
                if (corners[corner] >= 0)
                    flipped |= TryFlip(corner / 3, corners[corner], mustStay);
            }
        }
    }

    private bool TryFlip(int cell, int a, Func<int, int, bool> mustStay)
    {
        var (b, c) = Opposite(cell, a);
        if (a > b)
            return false;
        foreach (var other in stars[b])
        {
            var (next, d) = Opposite(other, b);
            if (next != a || Cotangent(c, a, b) + Cotangent(d, b, a) > -1e-6 || mustStay(a, b))
                continue;
            Replace(cell, [a, d, c]);
            Replace(other, [b, c, d]);
            return true;
        }

        return false;
    }

    private void Replace(int cell, ReadOnlySpan<int> replacement)
    {
        for (var corner = 0; corner < 3; corner++)
        {
            stars[corners[3 * cell + corner]].Remove(cell);
            corners[3 * cell + corner] = replacement.IsEmpty ? -1 : replacement[corner];
        }

        foreach (var vertex in replacement)
            stars[vertex].Add(cell);
    }

    private (int Next, int Previous) Opposite(int cell, int vertex)
    {
        var (a, b, c) = Cell(cell);
        return a == vertex ? (b, c)
            : b == vertex ? (c, a)
            : (a, b);
    }

    private double Cotangent(int apex, int first, int second)
    {
        var u = vertices[first] - vertices[apex];
        var v = vertices[second] - vertices[apex];
        return u.Dot(v) / u.Cross(v);
    }

    private double Quality(int a, int b, int c)
    {
        var u = vertices[b] - vertices[a];
        var v = vertices[c] - vertices[a];
        return u.Cross(v) / (u.LengthSquared + v.LengthSquared + (u - v).LengthSquared);
    }
}
