namespace FemCore;

/// <summary>
/// Newest vertex bisection (Mitchell, 1991). A cell is cut from its newest vertex to the middle of the opposite side,
/// and at first across its longest one, so its descendants have at most four shapes. A mesh is always built from the
/// root, as the coarsest conforming one in which some cells are cut. So refining and coarsening are one job, and the
/// result depends on nothing but those cells.
/// </summary>
internal sealed class Bisection
{
    private readonly Mesh root;
    private readonly Dictionary<(int, int), int> middles = [];

    // For each edge on a periodic seam, the ends of its twin, in the same order.
    private readonly Dictionary<(int, int), (int, int)> twins = [];
    private List<Triangle> leaves;
    private int vertexCount;

    public Bisection(Mesh root, IReadOnlySet<CellLineage> toCut)
    {
        this.root = root;
        vertexCount = root.Vertices.Count;
        foreach (var halfEdge in root.Topology.Seams.Keys)
        {
            var twin = root.Topology.Twins[halfEdge];
            Pair(
                (root.Topology.Corners[halfEdge], root.Topology.End(halfEdge)),
                (root.Topology.End(twin), root.Topology.Corners[twin])
            );
        }

        leaves = [.. Enumerable.Range(0, root.Cells.Count).Select(RootTriangle)];
        for (var known = -1; known != vertexCount + leaves.Count; )
        {
            Parallelism.CancellationToken.ThrowIfCancellationRequested();
            known = vertexCount + leaves.Count;
            var finer = new List<Triangle>(leaves.Count);
            leaves.ForEach(leaf => Cut(leaf, toCut, finer));
            leaves = finer;
        }
    }

    public CellLineage[] Lineage => [.. leaves.Select(leaf => leaf.Lineage)];

    /// <summary>A place in one half of a cell, in the reference coordinates of the whole.</summary>
    public static Vector2D InParent(Mesh root, CellLineage child, Vector2D at)
    {
        var (origin, axes) = MapToParent(root, child);
        return origin + axes * at;
    }

    /// <summary>The inverse of <see cref="InParent"/>.</summary>
    public static Vector2D InChild(Mesh root, CellLineage child, Vector2D at)
    {
        var (origin, axes) = MapToParent(root, child);
        return axes.Inverse * (at - origin);
    }

    public Mesh ToMesh()
    {
        if (leaves.Count == root.Cells.Count)
            return root;

        // New vertices are numbered and placed by the first cell that has them, whatever the order of the cuts was.
        List<Vector2D> vertices = [.. root.Vertices];
        int[] numbers = [.. Enumerable.Range(0, vertexCount).Select(vertex => vertex < vertices.Count ? vertex : -1)];
        var frames = leaves.ConvertAll(leaf => InRoot(leaf.Lineage));
        var corners = new int[3 * leaves.Count];
        foreach (var (cell, leaf) in leaves.Index())
        {
            var (a, b, c) = leaf.Lineage.Level == 0 ? root.Cells[leaf.Lineage.RootCell] : (leaf.A, leaf.B, leaf.C);
            foreach (var (corner, vertex) in ((int[])[a, b, c]).Index())
            {
                if (numbers[vertex] < 0)
                {
                    numbers[vertex] = vertices.Count;
                    vertices.Add(Position(new Location(cell, ReferenceTriangle.OnSide(corner, 0))));
                }

                corners[3 * cell + corner] = numbers[vertex];
            }
        }

        var descendants = Enumerable.Range(0, leaves.Count).ToLookup(cell => leaves[cell].Lineage.RootCell);
        return Mesh.Adopt([.. vertices], corners)
            .Curve(root.GeometryOrder, Position)
            .WithNamesOf(
                root,
                (start, end) => [.. Pieces(start, end).Select(edge => (numbers[edge.Start], numbers[edge.End]))],
                cell => [.. descendants[cell]]
            );

        Vector2D Position(Location at) =>
            root.Position(
                new Location(
                    leaves[at.Cell].Lineage.RootCell,
                    frames[at.Cell].Origin + frames[at.Cell].Axes * at.Reference
                )
            );
    }

    /// <summary>The first side to be cut is the longest, and of equal ones the first.</summary>
    private static int FirstSide(Mesh root, int cell)
    {
        var longest = 0;
        for (var side = 1; side < 3; side++)
            longest = Length(side) > (1 + 1e-9) * Length(longest) ? side : longest;
        return longest;

        double Length(int side) =>
            (root.Geometry.Corner(cell, (side + 1) % 3) - root.Geometry.Corner(cell, side)).LengthSquared;
    }

    private static (Vector2D Origin, Tensor2D Axes) MapToParent(Mesh root, CellLineage child)
    {
        var side = child.Level == 1 ? FirstSide(root, child.RootCell) : 0;
        var newest = ReferenceTriangle.OnSide((side + 2) % 3, 0);
        var middle = ReferenceTriangle.OnSide(side, 0.5);
        var (first, second) =
            child.Path % 2 == 0
                ? (newest, ReferenceTriangle.OnSide(side, 0))
                : (ReferenceTriangle.OnSide(side, 1), newest);
        return (first, Tensor2D.FromColumns(second - first, middle - first));
    }

    private static (int, int) Key(int start, int end) => start < end ? (start, end) : (end, start);

    private (Vector2D Origin, Tensor2D Axes) InRoot(CellLineage cell)
    {
        var origin = default(Vector2D);
        var axes = Tensor2D.Identity;
        for (; cell.Level > 0; cell = cell.Parent)
        {
            var step = MapToParent(root, cell);
            origin = step.Origin + step.Axes * origin;
            axes = step.Axes * axes;
        }

        return (origin, axes);
    }

    private Triangle RootTriangle(int cell)
    {
        var side = FirstSide(root, cell);
        return new Triangle(Corner(0), Corner(1), Corner(2), new CellLineage(cell, 1));

        int Corner(int offset) => root.Topology.Corners[3 * cell + (side + offset) % 3];
    }

    /// <summary>Lists a cell, or its descendants if it is wanted or a neighbour has cut one of its sides.</summary>
    private void Cut(Triangle cell, IReadOnlySet<CellLineage> toCut, List<Triangle> found)
    {
        var (a, b, c, lineage) = cell;
        if (
            !toCut.Contains(lineage)
            && !middles.ContainsKey(Key(a, b))
            && !middles.ContainsKey(Key(b, c))
            && !middles.ContainsKey(Key(c, a))
        )
        {
            found.Add(cell);
            return;
        }

        var middle = Middle(a, b);
        Cut(new Triangle(c, a, middle, lineage.Child(0)), toCut, found);
        Cut(new Triangle(b, c, middle, lineage.Child(1)), toCut, found);
    }

    private int Middle(int start, int end)
    {
        if (middles.TryGetValue(Key(start, end), out var known))
            return known;
        var middle = middles[Key(start, end)] = vertexCount++;
        if (twins.TryGetValue((start, end), out var twin))
        {
            var twinMiddle = Middle(twin.Item1, twin.Item2);
            Pair((start, middle), (twin.Item1, twinMiddle));
            Pair((middle, end), (twinMiddle, twin.Item2));
        }

        return middle;
    }

    private void Pair((int Start, int End) edge, (int Start, int End) twin)
    {
        twins[edge] = twin;
        twins[(edge.End, edge.Start)] = (twin.End, twin.Start);
    }

    private IEnumerable<(int Start, int End)> Pieces(int start, int end) =>
        middles.TryGetValue(Key(start, end), out var middle)
            ? Pieces(start, middle).Concat(Pieces(middle, end))
            : [(start, end)];

    /// <summary>Its next cut runs from C to the middle of A and B.</summary>
    private readonly record struct Triangle(int A, int B, int C, CellLineage Lineage);
}
