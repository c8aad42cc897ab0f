namespace FemCore;

/// <summary>
/// The triangle with vertices (0, 0), (1, 0) and (0, 1), of which every cell is an image.
/// Side k runs counter-clockwise from vertex k to the next.
/// </summary>
public static class ReferenceTriangle
{
    /// <summary>The centre of mass.</summary>
    public static Vector2D Centroid => new(1.0 / 3, 1.0 / 3);

    /// <summary>A point on a side.</summary>
    /// <param name="side">0, 1 or 2.</param>
    /// <param name="fraction">0 at the side's first vertex and 1 at its second.</param>
    public static Vector2D OnSide(int side, double fraction) =>
        side switch
        {
            0 => new Vector2D(fraction, 0),
            1 => new Vector2D(1 - fraction, fraction),
            2 => new Vector2D(0, 1 - fraction),
            _ => throw new ArgumentOutOfRangeException(nameof(side), side, "A triangle has the sides 0, 1 and 2."),
        };

    /// <summary>The vector along a side.</summary>
    internal static Vector2D Direction(int side) => OnSide(side, 1) - OnSide(side, 0);

    /// <summary>
    /// The side that a point is nearest to or furthest beyond, and its barycentric distance, negative outside.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static (int Side, double Distance) NearestSide(Vector2D point)
    {
        var third = 1 - point.X - point.Y;
        return point.Y <= point.X && point.Y <= third ? (0, point.Y)
            : third <= point.X ? (1, third)
            : (2, point.X);
    }

    /// <summary>
    /// Integer points (i, j) with i + j ≤ order: the vertices, then along each side, then the inside by rows.
    /// </summary>
    internal static IEnumerable<(int I, int J)> Lattice(int order)
    {
        var along = Enumerable.Range(1, order - 1).ToArray();
        return
        [
            (0, 0),
            (order, 0),
            (0, order),
            .. along.Select(k => (k, 0)),
            .. along.Select(k => (order - k, k)),
            .. along.Select(k => (0, order - k)),
            .. along.SelectMany(j => along.Where(i => i + j < order).Select(i => (i, j))),
        ];
    }

    /// <summary>The lattice scaled to the triangle.</summary>
    internal static Vector2D[] EquallySpaced(int order) =>
        [.. Lattice(order).Select(node => new Vector2D(node.I, node.J) / order)];
}
