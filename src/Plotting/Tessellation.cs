namespace Plotting;

/// <summary>A quantity on small straight triangles that follow a mesh's cells, curved ones too.</summary>
internal sealed class Tessellation
{
    private const int TargetTriangles = 150_000;

    private readonly (Vector2D Position, double Value)[] nodes;
    private readonly int nodesPerCell;
    private readonly List<(int, int, int)> pattern = [];

    public Tessellation(Mesh mesh, Func<MeshPoint, double> quantity)
    {
        var divisions = Math.Clamp((int)Math.Sqrt((double)TargetTriangles / mesh.Cells.Count), 2, 60);
        var lattice = Enumerable
            .Range(0, divisions + 1)
            .SelectMany(j => Enumerable.Range(0, divisions + 1 - j).Select(i => (I: i, J: j)))
            .ToList();
        foreach (var (node, (i, j)) in lattice.Index().Where(entry => entry.Item.I + entry.Item.J < divisions))
        {
            var above = node + divisions + 1 - j;
            pattern.Add((node, node + 1, above));
            if (i + j + 1 < divisions)
                pattern.Add((node + 1, above + 1, above));
        }

        // The quantity is sampled just inside each cell, so that a jump along an edge stays sharp.
        Vector2D[] references = [.. lattice.Select(node => new Vector2D(node.I, node.J) / divisions)];
        nodesPerCell = lattice.Count;
        nodes = new (Vector2D, double)[mesh.Cells.Count * lattice.Count];
        mesh.ForEachPoint(references.Select(at => at + 1e-8 * (ReferenceTriangle.Centroid - at)), point =>
            nodes[point.Cell * nodesPerCell + point.Index] = (
                mesh.Position(new Location(point.Cell, references[point.Index])),
                quantity(point)
            )
        );
        Lowest = nodes.Min(node => node.Value);
        Highest = nodes.Max(node => node.Value);
    }

    public double Lowest { get; }

    public double Highest { get; }

    /// <summary>The values at the centres of pixels, from the top row down, and NaN outside the mesh.</summary>
    public double[,] Rasterise(Vector2D lower, Vector2D upper, int width, int height)
    {
        var image = new double[height, width];
        for (var pixel = 0; pixel < image.Length; pixel++)
            image[pixel / width, pixel % width] = double.NaN;
        foreach (var triangle in Triangles())
        {
            var a = ToPixels(triangle[0].Position);
            var b = ToPixels(triangle[1].Position);
            var c = ToPixels(triangle[2].Position);
            var area = (b - a).Cross(c - a);
            var box = Box.Around([a, b, c]);
            for (var row = Math.Max(0, (int)box.Lower.Y); row <= Math.Min(height - 1, box.Upper.Y); row++)
            {
                for (var column = Math.Max(0, (int)box.Lower.X); column <= Math.Min(width - 1, box.Upper.X); column++)
                {
                    var offset = (column, row) - a;
                    var s = offset.Cross(c - a) / area;
                    var t = (b - a).Cross(offset) / area;
                    if (s >= -1e-9 && t >= -1e-9 && s + t <= 1 + 1e-9)
                        image[row, column] =
                            (1 - s - t) * triangle[0].Value + s * triangle[1].Value + t * triangle[2].Value;
                }
            }
        }

        return image;

        Vector2D ToPixels(Vector2D at) =>
            (
                width * (at.X - lower.X) / (upper.X - lower.X) - 0.5,
                height * (upper.Y - at.Y) / (upper.Y - lower.Y) - 0.5
            );
    }

    /// <summary>The pieces of so many evenly spaced contour lines.</summary>
    public IEnumerable<Vector2D[]> Contours(int count) =>
        Contours([.. Enumerable.Range(0, count).Select(index => Lowest + (index + 0.5) * (Highest - Lowest) / count)]);

    /// <summary>The pieces of the contour lines at given values.</summary>
    public IEnumerable<Vector2D[]> Contours(IReadOnlyList<double> levels)
    {
        foreach (var triangle in Triangles())
        {
            Array.Sort(triangle, (first, second) => first.Value.CompareTo(second.Value));
            var (low, middle, high) = (triangle[0], triangle[1], triangle[2]);
            foreach (var level in levels.Where(level => low.Value < level && level < high.Value))
                yield return
                [
                    Cut(low, high, level),
                    level < middle.Value ? Cut(low, middle, level) : Cut(middle, high, level),
                ];
        }

        static Vector2D Cut(
            (Vector2D Position, double Value) from,
            (Vector2D Position, double Value) to,
            double level
        ) => from.Position + (level - from.Value) / (to.Value - from.Value) * (to.Position - from.Position);
    }

    private IEnumerable<(Vector2D Position, double Value)[]> Triangles()
    {
        for (var first = 0; first < nodes.Length; first += nodesPerCell)
        {
            foreach (var (a, b, c) in pattern)
                yield return [nodes[first + a], nodes[first + b], nodes[first + c]];
        }
    }
}
