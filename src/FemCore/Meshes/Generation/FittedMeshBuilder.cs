namespace FemCore;

/// <summary>
/// Delaunay refinement, after Chew (1989) and Ruppert (1995). The lines are divided by the wanted size and fixed, and
/// then each triangle that is too large or too thin gets its circumcentre.
/// </summary>
internal sealed class FittedMeshBuilder
{
    // Points that are closer than this share of the rectangle are one.
    private const double Coincident = 1e-9;

    // The largest circumradius, as a share of the size and of the shortest edge. The latter means angles above 20°.
    private const double RadiusPerSize = 0.72;
    private const double RadiusPerEdge = 1.45;

    // The steps that each cell along a line is measured in.
    private const int StepsPerCell = 8;

    // Lines that need more halvings than this to become edges all but touch.
    private const int MostHalvings = 12;

    // Building takes this long on so many cells that a size in the wrong unit is the likelier cause.
    private const int MostVertices = 500_000;

    private readonly Func<Vector2D, double> cellSize;
    private readonly DelaunayTriangulation triangulation;
    private readonly (string Name, Vector2D Start, Vector2D End)[] lines;
    private readonly LineNetwork network;
    private readonly Dictionary<(int, int), List<int>> chains = [];

    /// <summary>The first four lines are the sides of the rectangle, counter-clockwise.</summary>
    public FittedMeshBuilder((string Name, Vector2D Start, Vector2D End)[] lines, Func<Vector2D, double> cellSize)
    {
        this.lines = lines;
        this.cellSize = cellSize;
        network = new LineNetwork(
            [.. lines.Select(line => (line.Start, line.End))],
            Coincident * (lines[2].Start - lines[0].Start).Length
        );
        triangulation = new DelaunayTriangulation([.. network.Nodes.Take(4)]);
    }

    public Mesh Build()
    {
        RequireRoom(FewestVertices());
        foreach (var node in network.Nodes.Skip(4))
            triangulation.Insert(node);
        var divisions = network.Pieces.SelectMany(pieces => pieces).Distinct().ToDictionary(piece => piece, Divide);
        foreach (var (piece, points) in divisions)
            chains[piece] = [piece.Start, .. points.Select(triangulation.Insert), piece.End];
        FixLines();
        Refine();

        var mesh = Mesh.AllowingOverlap(
            triangulation.Vertices,
            triangulation.Made.Where(triangulation.Exists).OrderBy(SpaceFillingKey)
        );
        foreach (var named in lines.Zip(network.Pieces).GroupBy(line => line.First.Name))
            mesh = mesh.WithBoundary(
                named.Key,
                named.SelectMany(line => line.Second).SelectMany(piece => Edges(chains[piece]))
            );
        return mesh;
    }

    private static IEnumerable<(int Start, int End)> Edges(List<int> chain) => chain.Zip(chain.Skip(1));

    /// <summary>Neighbours should be near each other in memory too.</summary>
    private ulong SpaceFillingKey((int A, int B, int C) triangle)
    {
        const int Bits = 20;
        var offset = triangulation.Vertices[triangle.A] - lines[0].Start;
        var (x, y) = (1 << Bits) / (lines[2].Start - lines[0].Start).Length * offset;
        return MortonOrder.Interleave((uint)y, (uint)x);
    }

    private double Size(Vector2D position) =>
        cellSize(position) is var size and > 0 and < double.PositiveInfinity
            ? size
            : throw new ArgumentException(
                Invariant($"The cell size must be positive and finite, but it is {cellSize(position)} at {position}.")
            );

    /// <summary>A quick lower estimate, from the coarser half of a lattice of samples.</summary>
    private double FewestVertices()
    {
        const int Side = 16;
        var (width, height) = (lines[2].Start - lines[0].Start) / Side;
        var counts =
            from index in Enumerable.Range(0, Side * Side)
            let size = Size(lines[0].Start + ((index % Side + 0.5) * width, (index / Side + 0.5) * height))
            select width / size * (height / size);
        return counts.Order().Take(Side * Side / 2).Sum();
    }

    private static void RequireRoom(double vertices)
    {
        Parallelism.CancellationToken.ThrowIfCancellationRequested();
        if (vertices > MostVertices)
            throw new ArgumentException(
                Invariant($"The cell size asks for more than {MostVertices:N0} vertices. Check its unit, or ")
                    + "refine a coarser mesh."
            );
    }

    /// <summary>The inner points of a piece, with an equal share of a wanted size between each two.</summary>
    private Vector2D[] Divide((int Start, int End) piece)
    {
        var start = network.Nodes[piece.Start];
        var along = network.Nodes[piece.End] - start;
        List<double> fractions = [0];
        while (fractions[^1] < 1)
        {
            RequireRoom(fractions.Count);
            fractions.Add(fractions[^1] + Size(start + fractions[^1] * along) / (StepsPerCell * along.Length));
        }
        var steps = fractions.Count - 1 - (fractions[^1] - 1) / (fractions[^1] - fractions[^2]);
        var cells = Math.Max(1, (int)Math.Round(steps / StepsPerCell));
        return [.. Enumerable.Range(1, cells - 1).Select(cell => start + FractionAt(cell * steps / cells) * along)];

        double FractionAt(double step) => double.Lerp(fractions[(int)step], fractions[(int)step + 1], step % 1);
    }

    /// <summary>Halves the parts of lines until all are edges.</summary>
    private void FixLines()
    {
        for (var round = 0; chains.Values.SelectMany(Edges).Any(IsMissing); round++)
        {
            foreach (var chain in chains.Values)
            {
                for (var index = chain.Count - 1; index > 0; index--)
                {
                    if (!IsMissing((chain[index - 1], chain[index])))
                        continue;
                    var middle = (triangulation.Vertices[chain[index - 1]] + triangulation.Vertices[chain[index]]) / 2;
                    if (round == MostHalvings)
                        throw new ArgumentException(
                            $"Two lines all but touch near {middle}. Join them, or move them apart."
                        );
                    chain.Insert(index, triangulation.Insert(middle));
                }
            }
        }
        foreach (var (start, end) in chains.Values.SelectMany(Edges))
            triangulation.Fix(start, end);

        bool IsMissing((int Start, int End) edge) => !triangulation.HasEdge(edge.Start, edge.End);
    }

    private void Refine()
    {
        for (var next = 0; next < triangulation.Made.Count; next++)
        {
            RequireRoom(triangulation.Vertices.Count);
            if (triangulation.Made[next] is var triangle && triangulation.Exists(triangle) && IsPoor(triangle))
                triangulation.TrySplit(triangle);
        }
    }

    private bool IsPoor((int A, int B, int C) triangle)
    {
        var a = triangulation.Vertices[triangle.A];
        var b = triangulation.Vertices[triangle.B];
        var c = triangulation.Vertices[triangle.C];
        var shortest = Math.Min((a - b).Length, Math.Min((b - c).Length, (c - a).Length));
        var radius = (triangulation.Circumcentre(triangle) - a).Length;
        return radius > Math.Min(RadiusPerSize * Size((a + b + c) / 3), RadiusPerEdge * shortest);
    }
}
