namespace FemCore;

/// <summary>A vector in the plane for each cell or facet of a batch.</summary>
/// <param name="x">The components to the right.</param>
/// <param name="y">The upward components.</param>
public readonly struct LaneVector(Lanes x, Lanes y)
{
    /// <summary>The components to the right.</summary>
    public Lanes X { get; } = x;

    /// <summary>The upward components.</summary>
    public Lanes Y { get; } = y;

    /// <summary>The squared lengths.</summary>
    public Lanes LengthSquared
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Dot(this);
    }

    /// <summary>The same vector in every lane.</summary>
    public static implicit operator LaneVector(Vector2D vector) => new(vector.X, vector.Y);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector operator +(LaneVector left, LaneVector right) => new(left.X + right.X, left.Y + right.Y);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector operator -(LaneVector left, LaneVector right) => new(left.X - right.X, left.Y - right.Y);

    /// <summary>The multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector operator *(Lanes factor, LaneVector vector) => new(factor * vector.X, factor * vector.Y);

    /// <summary>The scalar product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Dot(LaneVector other) =>
        new(Simd.MultiplyAdd(X.Numbers, other.X.Numbers, Y.Numbers * other.Y.Numbers));

    /// <summary>The vector turned counter-clockwise by a right angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneVector Perpendicular() => new(-Y, X);
}
