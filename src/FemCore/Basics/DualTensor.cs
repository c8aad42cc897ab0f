namespace FemCore;

/// <summary>A tensor of <see cref="Dual"/> numbers.</summary>
/// <param name="XX">Row x, column x.</param>
/// <param name="XY">Row x, column y.</param>
/// <param name="YX">Row y, column x.</param>
/// <param name="YY">Row y, column y.</param>
public readonly record struct DualTensor(Dual XX, Dual XY, Dual YX, Dual YY)
{
    /// <summary>The sum of the diagonal.</summary>
    public Dual Trace => XX + YY;

    /// <summary>A constant.</summary>
    public static implicit operator DualTensor(Tensor2D tensor) => new(tensor.XX, tensor.XY, tensor.YX, tensor.YY);

    /// <summary>The sum.</summary>
    public static DualTensor operator +(DualTensor left, DualTensor right) =>
        new(left.XX + right.XX, left.XY + right.XY, left.YX + right.YX, left.YY + right.YY);

    /// <summary>The difference.</summary>
    public static DualTensor operator -(DualTensor left, DualTensor right) => left + -1 * right;

    /// <summary>The multiple.</summary>
    public static DualTensor operator *(Dual factor, DualTensor tensor) =>
        new(factor * tensor.XX, factor * tensor.XY, factor * tensor.YX, factor * tensor.YY);

    /// <summary>The multiple.</summary>
    public static DualTensor operator *(double factor, DualTensor tensor) => new Dual(factor, 0) * tensor;

    /// <summary>The tensor applied to a vector.</summary>
    public static DualVector operator *(DualTensor tensor, DualVector vector) =>
        new(tensor.XX * vector.X + tensor.XY * vector.Y, tensor.YX * vector.X + tensor.YY * vector.Y);

    /// <summary>The double contraction A:B.</summary>
    public Dual Contract(DualTensor other) => XX * other.XX + XY * other.XY + YX * other.YX + YY * other.YY;

    /// <summary>The rows in brackets, the same in every culture.</summary>
    public override string ToString() => $"(({XX}, {XY}), ({YX}, {YY}))";
}
