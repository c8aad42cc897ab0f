namespace FemCore;

/// <summary>A tensor of four <see cref="Shape"/>s, such as the Hessian of the shape functions.</summary>
/// <param name="xx">Row x, column x.</param>
/// <param name="xy">Row x, column y.</param>
/// <param name="yx">Row y, column x.</param>
/// <param name="yy">Row y, column y.</param>
public readonly struct ShapeTensor(Shape xx, Shape xy, Shape yx, Shape yy)
{
    private readonly ShapeTape? tape = xx.Tape ?? xy.Tape ?? yx.Tape ?? yy.Tape;
    private readonly (int XX, int XY, int YX, int YY) rows = (xx.Row, xy.Row, yx.Row, yy.Row);

    /// <summary>The tensor with two rows, such as the gradient of a vector from those of its components.</summary>
    public ShapeTensor(ShapeVector rowX, ShapeVector rowY)
        : this(rowX.X, rowX.Y, rowY.X, rowY.Y) { }

    /// <summary>Row x, column x.</summary>
    public Shape XX => new(tape, rows.XX);

    /// <summary>Row x, column y.</summary>
    public Shape XY => new(tape, rows.XY);

    /// <summary>Row y, column x.</summary>
    public Shape YX => new(tape, rows.YX);

    /// <summary>Row y, column y.</summary>
    public Shape YY => new(tape, rows.YY);

    /// <summary>The sum of the diagonal.</summary>
    public Shape Trace => XX + YY;

    /// <summary>The mean of this tensor and its transpose.</summary>
    public ShapeTensor SymmetricPart()
    {
        var shear = Shape.Combine(0.5, XY, 0.5, YX);
        return new ShapeTensor(XX, shear, shear, YY);
    }

    /// <summary>The sum.</summary>
    public static ShapeTensor operator +(ShapeTensor left, ShapeTensor right) =>
        new(left.XX + right.XX, left.XY + right.XY, left.YX + right.YX, left.YY + right.YY);

    /// <summary>The difference.</summary>
    public static ShapeTensor operator -(ShapeTensor left, ShapeTensor right) =>
        new(left.XX - right.XX, left.XY - right.XY, left.YX - right.YX, left.YY - right.YY);

    /// <summary>The negative.</summary>
    public static ShapeTensor operator -(ShapeTensor tensor) => -1 * tensor;

    /// <summary>The multiple.</summary>
    public static ShapeTensor operator *(ShapeTensor tensor, double factor) => factor * tensor;

    /// <summary>The quotient.</summary>
    public static ShapeTensor operator /(ShapeTensor tensor, double divisor) => 1 / divisor * tensor;

    /// <summary>The multiple.</summary>
    public static ShapeTensor operator *(double factor, ShapeTensor tensor) =>
        new(factor * tensor.XX, factor * tensor.XY, factor * tensor.YX, factor * tensor.YY);

    /// <summary>The tensor applied to a fixed vector.</summary>
    public static ShapeVector operator *(ShapeTensor tensor, Vector2D vector) =>
        new(
            Shape.Combine(vector.X, tensor.XX, vector.Y, tensor.XY),
            Shape.Combine(vector.X, tensor.YX, vector.Y, tensor.YY)
        );

    /// <summary>The double contraction with a fixed tensor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Shape Contract(Tensor2D tensor) =>
        rows.XY == rows.YX
            ? new Shape(
                tape,
                tape?.Combine(tensor.XX, rows.XX, tensor.YY, rows.YY, tensor.XY + tensor.YX, rows.XY) ?? 0
            )
            : ContractInFull(this, tensor);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Shape ContractInFull(ShapeTensor shapes, Tensor2D tensor) =>
        Shape.Combine(tensor.XX, shapes.XX, tensor.YY, shapes.YY)
        + Shape.Combine(tensor.XY, shapes.XY, tensor.YX, shapes.YX);
}
