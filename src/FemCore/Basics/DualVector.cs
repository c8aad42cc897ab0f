namespace FemCore;

/// <summary>A vector of <see cref="Dual"/> numbers.</summary>
/// <param name="X">The component to the right.</param>
/// <param name="Y">The upward component.</param>
public readonly record struct DualVector(Dual X, Dual Y)
{
    /// <summary>The square of the Euclidean length.</summary>
    public Dual LengthSquared => Dot(this);

    /// <summary>A constant.</summary>
    public static implicit operator DualVector(Vector2D vector) => new(vector.X, vector.Y);

    /// <summary>The sum.</summary>
    public static DualVector operator +(DualVector left, DualVector right) => new(left.X + right.X, left.Y + right.Y);

    /// <summary>The difference.</summary>
    public static DualVector operator -(DualVector left, DualVector right) => new(left.X - right.X, left.Y - right.Y);

    /// <summary>The opposite vector.</summary>
    public static DualVector operator -(DualVector vector) => new(-vector.X, -vector.Y);

    /// <summary>The multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DualVector operator *(Dual factor, DualVector vector) => new(factor * vector.X, factor * vector.Y);

    /// <summary>The multiple.</summary>
    public static DualVector operator *(double factor, DualVector vector) => new Dual(factor, 0) * vector;

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DualVector operator /(DualVector vector, Dual divisor) => 1 / divisor * vector;

    /// <summary>The scalar product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual Dot(DualVector other) => X * other.X + Y * other.Y;

    /// <summary>The components in brackets, the same in every culture.</summary>
    public override string ToString() => $"({X}, {Y})";
}
