namespace Geodynamics;

/// <summary>
/// A slab that sinks to the right through the box [0, <see cref="Width"/>] × [−<see cref="Depth"/>, 0], under a rigid
/// lid. Immutable; <c>with</c> makes a changed copy.
/// </summary>
public sealed record SubductionZone
{
    // Over the lid's thickness, cells grow by so many times their smallest size: along the slab, and away from it.
    private const double GrowthAlong = 3;
    private const double GrowthAcross = 12;

    // The base of the lid counts as being this share of its thickness away from the slab.
    private const double LidDistance = 0.5;

    /// <summary>
    /// Points on the top of the slab, from the trench at y = 0 downwards. It goes straight on after the last.
    /// </summary>
    public required IReadOnlyList<Vector2D> SlabSurface
    {
        get;
        init => field = [.. value];
    }

    /// <summary>The width of the box.</summary>
    public required double Width { get; init; }

    /// <summary>The depth of the box.</summary>
    public required double Depth { get; init; }

    /// <summary>The depth to which the overriding plate is rigid.</summary>
    public required double LidThickness { get; init; }

    /// <summary>The size of the smallest cells. All others are in proportion to it.</summary>
    public required double CellSize { get; init; }

    /// <summary>
    /// The depth at which the slab starts to drag the wedge, where cells are smallest. By default it is the lid's base.
    /// </summary>
    public double? CouplingDepth { get; init; }

    /// <summary>
    /// The depths of further horizontal lines that cells follow above the slab, such as the base of a crust.
    /// </summary>
    public IReadOnlyList<double> Interfaces
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// The mesh, with the regions <c>slab</c>, <c>lid</c> and <c>wedge</c>. Besides the box's four sides, it names the
    /// lines <c>slab surface</c> and <c>lid base</c>, and the parts <c>lid side</c> and <c>wedge side</c> of the right.
    /// </summary>
    /// <exception cref="ArgumentException">The shapes do not fit together; the message says how.</exception>
    public Mesh CreateMesh()
    {
        RequireShape();
        var surface = SurfaceInBox();
        var focus = PointAt(surface, CouplingDepth ?? LidThickness);
        Vector2D[] lidBase = [PointAt(surface, LidThickness), (Width, -LidThickness)];
        List<(string, IReadOnlyList<Vector2D>)> lines =
        [
            (
                "slab surface",
                [
                    .. surface.Where(point => point.Y > focus.Y),
                    focus,
                    .. surface.Where(point => point.Y <= focus.Y && point != focus),
                ]
            ),
            ("lid base", lidBase),
            ("lid side", [(Width, 0), lidBase[1]]),
            ("wedge side", [lidBase[1], (Width, surface[^1].Y)]),
            .. Interfaces.Select(depth =>
                ("interfaces", (IReadOnlyList<Vector2D>)[PointAt(surface, depth), (Width, -depth)])
            ),
        ];
        return Mesh.Fitted((0, -Depth), (Width, 0), Size, lines)
            .WithRegion("slab", IsSlab)
            .WithRegion("lid", at => !IsSlab(at) && at.Y > -LidThickness)
            .WithRegion("wedge", at => !IsSlab(at) && at.Y < -LidThickness);

        bool IsSlab(Vector2D at) => at.Y < surface[^1].Y || at.X < PointAt(surface, -at.Y).X;

        double Size(Vector2D at)
        {
            var across = Math.Min(
                Nearest(surface, at).Distance,
                Nearest(lidBase, at).Distance + LidDistance * LidThickness
            );
            return CellSize * (1 + (GrowthAlong * (at - focus).Length + GrowthAcross * across) / LidThickness);
        }
    }

    /// <summary>The unit vector down the slab, where its surface is nearest to a position.</summary>
    public Vector2D DownDip(Vector2D position) => Nearest(SlabSurface, position).Direction;

    /// <summary>Around a bend the direction turns smoothly, so that a flow along it has no divergence there.</summary>
    private static (double Distance, Vector2D Direction) Nearest(IReadOnlyList<Vector2D> line, Vector2D position)
    {
        // Nearer to a bend than this share of a segment, the way to it is round-off.
        const double AtBend = 1e-6;
        var nearest = (Distance: double.PositiveInfinity, Direction: default(Vector2D));
        for (var index = 1; index < line.Count; index++)
        {
            var along = line[index] - line[index - 1];
            var fraction = (position - line[index - 1]).Dot(along) / along.LengthSquared;
            var clamped = Math.Clamp(
                fraction,
                index == 1 ? double.MinValue : 0,
                index == line.Count - 1 ? double.MaxValue : 1
            );
            var away = position - line[index - 1] - clamped * along;
            if (away.Length >= nearest.Distance)
                continue;
            var direction =
                clamped == fraction || away.Length < AtBend * along.Length
                    ? along
                    : Math.Sign(away.Cross(along) + double.Epsilon) * away.Perpendicular();
            nearest = (away.Length, direction / direction.Length);
        }
        return nearest;
    }

    /// <summary>Where the surface first reaches a depth.</summary>
    private static Vector2D PointAt(List<Vector2D> surface, double depth)
    {
        var below = surface.FindIndex(point => point.Y <= -depth);
        if (below < 1 || !(depth > 0))
            throw new ArgumentException(
                Invariant($"The slab's surface does not pass the depth {depth} inside the box.")
            );
        var along = surface[below] - surface[below - 1];
        return (surface[below].X - along.X * (surface[below].Y + depth) / along.Y, -depth);
    }

    private void RequireShape()
    {
        Require.Positive(Width, nameof(Width));
        Require.Positive(CellSize, nameof(CellSize));
        Require.Positive(LidThickness, nameof(LidThickness));
        Require.That(Depth > LidThickness && double.IsFinite(Depth), Depth, "lie below the lid", nameof(Depth));
        if (SlabSurface is not [{ Y: 0, X: >= 0 } trench, _, ..] || trench.X >= Width)
            throw new ArgumentException(
                "The slab's surface needs two points or more, the first on the top of the box, at y = 0."
            );
        foreach (var (upper, lower) in SlabSurface.Zip(SlabSurface.Skip(1)))
        {
            if (!(lower.Y <= upper.Y && lower.X > 0 && lower.IsFinite) || lower == upper)
                throw new ArgumentException(
                    $"The slab's surface must sink to y < 0 at x > 0, but it goes from {upper} to {lower}."
                );
        }
    }

    /// <summary>The surface, carried on or cut off to end on the bottom or the right side.</summary>
    private List<Vector2D> SurfaceInBox()
    {
        List<Vector2D> points =
        [
            SlabSurface[0],
            .. SlabSurface.Skip(1).TakeWhile(point => point.X < Width && point.Y > -Depth),
        ];
        var next = Math.Min(points.Count, SlabSurface.Count - 1);
        var along = SlabSurface[next] - SlabSurface[next - 1];
        var toBottom = along.Y < 0 ? -(Depth + points[^1].Y) / along.Y : double.PositiveInfinity;
        var toSide = along.X > 0 ? (Width - points[^1].X) / along.X : double.PositiveInfinity;
        return [.. points, points[^1] + Math.Min(toBottom, toSide) * along];
    }
}
