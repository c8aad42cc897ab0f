namespace FemCore;

// Unstructured meshes.
public sealed partial class Mesh
{
    /// <summary>
    /// An unstructured mesh of a rectangle, graded at will, whose edges follow some lines. It has the boundaries
    /// <c>left</c>, <c>right</c>, <c>bottom</c> and <c>top</c>, and one with the name of each line.
    /// </summary>
    /// <param name="lowerLeft">One corner.</param>
    /// <param name="upperRight">The opposite corner.</param>
    /// <param name="cellSize">
    /// The length of the edges near a position. It should change by less than half the distance.
    /// </param>
    /// <param name="lines">
    /// Each runs straight between its points, which become vertices. Lines may meet and cross.
    /// </param>
    /// <exception cref="ArgumentException">A line leaves the rectangle, or the size is not positive.</exception>
    public static Mesh Fitted(
        Vector2D lowerLeft,
        Vector2D upperRight,
        Func<Vector2D, double> cellSize,
        params IEnumerable<(string Name, IReadOnlyList<Vector2D> Points)> lines
    )
    {
        var corners = Rectangle(lowerLeft, upperRight, 1, 1).Vertices;
        List<(string Name, Vector2D Start, Vector2D End)> straight =
        [
            ("bottom", corners[0], corners[1]),
            ("right", corners[1], corners[3]),
            ("top", corners[3], corners[2]),
            ("left", corners[2], corners[0]),
        ];
        foreach (var (name, points) in lines)
        {
            if (points.Distinct().Count() < 2)
                throw new ArgumentException($"The line '{name}' needs at least two different points.", nameof(lines));
            Vector2D[] inside = [.. points.Select(point => Inside(name, point))];
            straight.AddRange(
                inside.Zip(inside.Skip(1), (start, end) => (name, start, end)).Where(part => part.start != part.end)
            );
        }
        return new FittedMeshBuilder([.. straight], cellSize).Build();

        Vector2D Inside(string name, Vector2D point)
        {
            var nearest = new Vector2D(
                Snap(point.X, lowerLeft.X, upperRight.X),
                Snap(point.Y, lowerLeft.Y, upperRight.Y)
            );
            return nearest.IsFinite
                ? nearest
                : throw new ArgumentException($"The line '{name}' leaves the rectangle, at {point}.", nameof(lines));
        }
    }

    /// <summary>A coordinate within round-off of an end moves onto it, and one beyond that is not a number.</summary>
    private static double Snap(double value, double lower, double upper)
    {
        const double RoundOff = 1e-8;
        var margin = RoundOff * (upper - lower);
        return Math.Abs(value - lower) <= margin ? lower
            : Math.Abs(value - upper) <= margin ? upper
            : value > lower && value < upper ? value
            : double.NaN;
    }
}
