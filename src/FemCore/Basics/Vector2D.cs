namespace FemCore;

/// <summary>A point or a vector in the plane. A tuple <c>(x, y)</c> converts to it.</summary>
/// <param name="X">The component to the right.</param>
/// <param name="Y">The upward component.</param>
public readonly record struct Vector2D(double X, double Y)
{
    /// <summary>The Euclidean length.</summary>
    public double Length => Math.Sqrt(LengthSquared);

    /// <summary>The square of the Euclidean length.</summary>
    public double LengthSquared => X * X + Y * Y;

    /// <summary>This vector turned counter-clockwise by a right angle.</summary>
    public Vector2D Perpendicular() => new(-Y, X);

    /// <summary>Whether both components are finite.</summary>
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);

    /// <summary>Makes a vector of a pair of components.</summary>
    public static implicit operator Vector2D((double X, double Y) pair) => new(pair.X, pair.Y);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2D operator +(Vector2D left, Vector2D right) => new(left.X + right.X, left.Y + right.Y);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2D operator -(Vector2D left, Vector2D right) => new(left.X - right.X, left.Y - right.Y);

    /// <summary>The opposite vector.</summary>
    public static Vector2D operator -(Vector2D vector) => new(-vector.X, -vector.Y);

    /// <summary>The multiple.</summary>
    public static Vector2D operator *(double factor, Vector2D vector) => new(factor * vector.X, factor * vector.Y);

    /// <summary>The multiple.</summary>
    public static Vector2D operator *(Vector2D vector, double factor) => factor * vector;

    /// <summary>The quotient.</summary>
    public static Vector2D operator /(Vector2D vector, double divisor) => new(vector.X / divisor, vector.Y / divisor);

    /// <summary>The scalar product.</summary>
    public double Dot(Vector2D other) => X * other.X + Y * other.Y;

    /// <summary>
    /// The signed area of the parallelogram, positive when <paramref name="other"/> lies counter-clockwise.
    /// </summary>
    public double Cross(Vector2D other) => X * other.Y - Y * other.X;

    /// <summary>The components in brackets, the same in every culture.</summary>
    public override string ToString() => Invariant($"({X:G9}, {Y:G9})");
}
