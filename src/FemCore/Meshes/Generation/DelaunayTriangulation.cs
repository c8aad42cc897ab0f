namespace FemCore;

/// <summary>
/// A triangulation of a rectangle that grows by the insertion of Bowyer and Watson: the triangles whose circumcircles
/// hold a new point make way for a fan around it. That cavity never crosses a fixed edge.
/// </summary>
internal sealed class DelaunayTriangulation
{
    // Both relative: a point this close to an edge lies on it, and one this close to a circle is not inside.
    private const double OnEdge = 1e-9;
    private const double OnCircle = 1e-10;

    // For each edge, the third corner of the triangle on its left.
    private readonly Dictionary<(int, int), int> apexes = [];
    private readonly HashSet<(int, int)> fixedEdges = [];
    private (int A, int B, int C) newest;

    /// <summary>The corners come counter-clockwise, and are the first four vertices.</summary>
    public DelaunayTriangulation(Vector2D[] corners)
    {
        Vertices = [.. corners];
        Add(0, 1, 2);
        Add(0, 2, 3);
    }

    public List<Vector2D> Vertices { get; }

    /// <summary>Every triangle that has been made, in turn. Some no longer exist.</summary>
    public List<(int A, int B, int C)> Made { get; } = [];

    public bool Exists((int A, int B, int C) triangle) => Apex(triangle.A, triangle.B) == triangle.C;

    public bool HasEdge(int start, int end) => Apex(start, end) >= 0 || Apex(end, start) >= 0;

    public void Fix(int start, int end) => fixedEdges.UnionWith([(start, end), (end, start)]);

    /// <summary>Adds a point of the rectangle, and returns its number. No edge may be fixed yet.</summary>
    public int Insert(Vector2D position)
    {
        var holder = Walk(newest, position)
            ?? throw new InvalidOperationException($"The mesh cannot be given a vertex at {position}.");
        Replace(Cavity(holder, position), position);
        return Vertices.Count - 1;
    }

    /// <summary>
    /// Adds a triangle's circumcentre, unless that lies beyond a fixed edge or so close that it would make a sliver.
    /// </summary>
    public void TrySplit((int A, int B, int C) triangle)
    {
        var centre = Circumcentre(triangle);
        if (Walk(triangle, centre) is not { } holder)
            return;
        var cavity = Cavity(holder, centre);
        if (
            !cavity.Rim.Any(edge =>
                fixedEdges.Contains(edge) && (Vertices[edge.Start] - centre).Dot(Vertices[edge.End] - centre) <= 0
            )
        )
            Replace(cavity, centre);
    }

    public Vector2D Circumcentre((int A, int B, int C) triangle)
    {
        var first = Vertices[triangle.B] - Vertices[triangle.A];
        var second = Vertices[triangle.C] - Vertices[triangle.A];
        var offset = (first.LengthSquared * second - second.LengthSquared * first).Perpendicular();
        return Vertices[triangle.A] - offset / (2 * first.Cross(second));
    }

    private static (int Start, int End)[] Edges((int A, int B, int C) triangle) =>
        [(triangle.A, triangle.B), (triangle.B, triangle.C), (triangle.C, triangle.A)];

    private int Apex(int start, int end) => apexes.GetValueOrDefault((start, end), -1);

    /// <summary>The distance of a point to the left of an edge, as a share of its length.</summary>
    private double Height((int Start, int End) edge, Vector2D position)
    {
        var along = Vertices[edge.End] - Vertices[edge.Start];
        return along.Cross(position - Vertices[edge.Start]) / along.LengthSquared;
    }

    /// <summary>The triangle that holds a point, or null if a fixed edge or the boundary is in the way.</summary>
    private (int, int, int)? Walk((int A, int B, int C) triangle, Vector2D position)
    {
        for (var step = 0; step <= apexes.Count; step++)
        {
            var exit = Edges(triangle).MinBy(edge => Height(edge, position));
            if (Height(exit, position) >= -OnEdge)
                return triangle;
            if (fixedEdges.Contains(exit) || Apex(exit.End, exit.Start) < 0)
                break;
            triangle = (exit.End, exit.Start, Apex(exit.End, exit.Start));
        }
        return null;
    }

    private (List<(int, int, int)> Triangles, List<(int Start, int End)> Rim) Cavity(
        (int A, int B, int C) holder,
        Vector2D position
    )
    {
        List<(int, int, int)> triangles = [holder];
        var rim = new List<(int, int)>();
        var pending = new Stack<(int Start, int End)>(Edges(holder));
        while (pending.TryPop(out var edge))
        {
            var beyond = (A: edge.End, B: edge.Start, C: Apex(edge.End, edge.Start));
            if (
                beyond.C < 0
                || fixedEdges.Contains(edge)
                || !(Height(edge, position) <= OnEdge || IsInCircle(beyond, position))
            )
            {
                rim.Add(edge);
                continue;
            }
            triangles.Add(beyond);
            pending.Push((beyond.B, beyond.C));
            pending.Push((beyond.C, beyond.A));
        }
        return (triangles, rim);
    }

    private bool IsInCircle((int A, int B, int C) triangle, Vector2D position)
    {
        var a = Vertices[triangle.A] - position;
        var b = Vertices[triangle.B] - position;
        var c = Vertices[triangle.C] - position;
        var first = a.LengthSquared * b.Cross(c);
        var second = b.LengthSquared * c.Cross(a);
        var third = c.LengthSquared * a.Cross(b);
        return first + second + third > OnCircle * (Math.Abs(first) + Math.Abs(second) + Math.Abs(third));
    }

    private void Replace((List<(int, int, int)> Triangles, List<(int Start, int End)> Rim) cavity, Vector2D position)
    {
        foreach (var edge in cavity.Triangles.SelectMany(Edges))
            apexes.Remove(edge);
        Vertices.Add(position);

        // A point on the boundary splits that edge, and makes no triangle with it.
        foreach (var (start, end) in cavity.Rim.Where(edge => Height(edge, position) > OnEdge))
            Add(start, end, Vertices.Count - 1);
    }

    private void Add(int a, int b, int c)
    {
        apexes[(a, b)] = c;
        apexes[(b, c)] = a;
        apexes[(c, a)] = b;
        newest = (a, b, c);
        Made.Add(newest);
    }
}
