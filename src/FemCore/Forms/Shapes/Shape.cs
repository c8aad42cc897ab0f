namespace FemCore;

/// <summary>
/// A scalar that is linear in the shape functions, such as their value or a jump of their normal derivative, for all of
/// them at once. It is valid inside one call of a form, so do not keep it.
/// </summary>
/// <remarks>It is no ref struct, because F# cannot apply operators to those.</remarks>
public readonly struct Shape
{
    internal Shape(ShapeTape? tape, int row)
    {
        Tape = tape;
        Row = row;
    }

    /// <summary>Zero for every shape function, as the default value is.</summary>
    public static Shape Zero => default;

    internal ShapeTape? Tape { get; }

    internal int Row { get; }

    /// <summary>The sum.</summary>
    public static Shape operator +(Shape left, Shape right) => Combine(1, left, 1, right);

    /// <summary>The difference.</summary>
    public static Shape operator -(Shape left, Shape right) => Combine(1, left, -1, right);

    /// <summary>The negative.</summary>
    public static Shape operator -(Shape shape) => -1 * shape;

    /// <summary>The multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shape operator *(double factor, Shape shape) =>
        new(shape.Tape, shape.Tape?.Combine(factor, shape.Row, 0, 0) ?? 0);

    /// <summary>The multiple.</summary>
    public static Shape operator *(Shape shape, double factor) => factor * shape;

    /// <summary>The quotient.</summary>
    public static Shape operator /(Shape shape, double divisor) => 1 / divisor * shape;

    /// <summary>The multiple of a fixed tensor.</summary>
    public static ShapeTensor operator *(Shape shape, Tensor2D tensor) =>
        new(tensor.XX * shape, tensor.XY * shape, tensor.YX * shape, tensor.YY * shape);

    /// <summary>The multiple of a fixed vector.</summary>
    public static ShapeVector operator *(Vector2D direction, Shape shape) =>
        new(direction.X * shape, direction.Y * shape);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Shape Combine(double a, Shape first, double b, Shape second) =>
        (first.Tape ?? second.Tape) is { } tape ? new Shape(tape, tape.Combine(a, first.Row, b, second.Row)) : Zero;
}
