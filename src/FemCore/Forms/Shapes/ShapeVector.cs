namespace FemCore;

/// <summary>A vector of two <see cref="Shape"/>s, such as the gradient of the shape functions.</summary>
/// <param name="x">The component to the right.</param>
/// <param name="y">The upward component.</param>
public readonly struct ShapeVector(Shape x, Shape y)
{
    /// <summary>The component to the right.</summary>
    public Shape X { get; } = x;

    /// <summary>The upward component.</summary>
    public Shape Y { get; } = y;

    /// <summary>The sum.</summary>
    public static ShapeVector operator +(ShapeVector left, ShapeVector right) =>
        new(left.X + right.X, left.Y + right.Y);

    /// <summary>The difference.</summary>
    public static ShapeVector operator -(ShapeVector left, ShapeVector right) =>
        new(left.X - right.X, left.Y - right.Y);

    /// <summary>The negative.</summary>
    public static ShapeVector operator -(ShapeVector vector) => -1 * vector;

    /// <summary>The multiple.</summary>
    public static ShapeVector operator *(ShapeVector vector, double factor) => factor * vector;

    /// <summary>The quotient.</summary>
    public static ShapeVector operator /(ShapeVector vector, double divisor) => 1 / divisor * vector;

    /// <summary>The multiple.</summary>
    public static ShapeVector operator *(double factor, ShapeVector vector) =>
        new(factor * vector.X, factor * vector.Y);

    /// <summary>The scalar product with a fixed vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Shape Dot(Vector2D vector) => Shape.Combine(vector.X, X, vector.Y, Y);
}
