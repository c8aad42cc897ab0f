namespace FemCore;

/// <summary>A rectangle along the axes.</summary>
internal readonly record struct Box(Vector2D Lower, Vector2D Upper)
{
    public static Box Empty => new((double.MaxValue, double.MaxValue), (double.MinValue, double.MinValue));

    public Vector2D Size => Upper - Lower;

    public static Box Around(ReadOnlySpan<Vector2D> points)
    {
        var box = Empty;
        foreach (var point in points)
            box = box.Union(new Box(point, point));
        return box;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box Union(Box other) =>
        new(
            (double.MinNative(Lower.X, other.Lower.X), double.MinNative(Lower.Y, other.Lower.Y)),
            (double.MaxNative(Upper.X, other.Upper.X), double.MaxNative(Upper.Y, other.Upper.Y))
        );

    public Box Widened(double margin) => new(Lower - (margin, margin), Upper + (margin, margin));

    public bool Contains(Vector2D point) =>
        point.X >= Lower.X && point.X <= Upper.X && point.Y >= Lower.Y && point.Y <= Upper.Y;

    public bool Meets(Box other) =>
        Lower.X <= other.Upper.X && other.Lower.X <= Upper.X && Lower.Y <= other.Upper.Y && other.Lower.Y <= Upper.Y;

    public double DistanceSquared(Vector2D point) =>
        new Vector2D(
            Math.Max(0, Math.Max(Lower.X - point.X, point.X - Upper.X)),
            Math.Max(0, Math.Max(Lower.Y - point.Y, point.Y - Upper.Y))
        ).LengthSquared;
}
