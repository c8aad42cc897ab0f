namespace Geodynamics;

/// <summary>
/// Recognises a ring or a sector by the names of its walls, and finds its centre from their vertices.
/// </summary>
internal static class Annulus
{
    public const string Inner = "inner";
    public const string Outer = "outer";

    // Both as shares of the radius: how far vertices lie from a true circle, and a wall with topography from its
    // centre.
    private const double Exact = 1e-6;
    private const double Rough = 0.1;

    public static bool Is(Mesh mesh) =>
        mesh.BoundaryNames.Contains(Inner) && mesh.BoundaryNames.Contains(Outer) && !mesh.BoundaryNames.Contains("top");

    /// <summary>The origin if that fits the walls, and otherwise the centre that they share.</summary>
    public static Vector2D Centre(Mesh mesh)
    {
        Vector2D[][] walls = [Vertices(mesh, Inner), Vertices(mesh, Outer)];
        if (walls.Any(wall => Unevenness(wall, default) < Exact))
            return default;
        foreach (var wall in walls)
        {
            var centre = FitCircle(wall);
            if (Unevenness(wall, centre) < Exact && walls.All(each => Unevenness(each, centre) < Rough))
                return centre;
        }

        // Walls with topography have no centre of their own, but they may still have been drawn around the origin.
        var isAroundOrigin = walls.Any(wall =>
            FitCircle(wall) is var centre && centre.Length < Rough * (wall[0] - centre).Length
        );
        return isAroundOrigin || walls.All(wall => Unevenness(wall, default) < Rough && mesh.Holes == 0)
            ? default
            : throw new ArgumentException(
                $"The boundaries '{Inner}' and '{Outer}' are not circles around one centre, "
                    + "so the direction of gravity is not known. "
                    + "Set the model's Gravity, for example to Gravity.Radial(centre)."
            );
    }

    private static Vector2D[] Vertices(Mesh mesh, string wall) =>
        [
            .. mesh.BoundaryEdges(wall)
                .SelectMany(edge => new[] { edge.Start, edge.End })
                .Distinct()
                .Select(vertex => mesh.Vertices[vertex]),
        ];

    /// <summary>
    /// The largest share by which a distance from a centre differs from their mean; not a number without points.
    /// </summary>
    private static double Unevenness(Vector2D[] points, Vector2D centre)
    {
        double[] distances = [.. points.Select(point => (point - centre).Length).DefaultIfEmpty(double.NaN)];
        var mean = distances.Average();
        return distances.Max(distance => Math.Abs(distance / mean - 1));
    }

    /// <summary>The centre c for which 2 c·x − |x|² is most nearly constant. It is not finite for a line.</summary>
    private static Vector2D FitCircle(Vector2D[] points)
    {
        var mean = points.Aggregate(default(Vector2D), (sum, point) => sum + point) / points.Length;
        var moments = default(Tensor2D);
        var load = default(Vector2D);
        foreach (var offset in points.Select(point => point - mean))
        {
            moments += Tensor2D.FromColumns(offset.X * offset, offset.Y * offset);
            load += offset.LengthSquared / 2 * offset;
        }

        return mean + moments.Inverse * load;
    }
}
