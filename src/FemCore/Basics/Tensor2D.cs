namespace FemCore;

/// <summary>A tensor of rank two in the plane, such as a Hessian, a strain rate or a stress.</summary>
/// <param name="XX">Row x, column x.</param>
/// <param name="XY">Row x, column y.</param>
/// <param name="YX">Row y, column x.</param>
/// <param name="YY">Row y, column y.</param>
public readonly record struct Tensor2D(double XX, double XY, double YX, double YY)
{
    /// <summary>The unit tensor.</summary>
    public static Tensor2D Identity => new(1, 0, 0, 1);

    /// <summary>The sum of the diagonal.</summary>
    public double Trace => XX + YY;

    /// <summary>The mean of this tensor and its transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tensor2D SymmetricPart() => new(XX, 0.5 * (XY + YX), 0.5 * (XY + YX), YY);

    /// <summary>The Frobenius norm, sqrt(A:A).</summary>
    public double Norm => Math.Sqrt(Contract(this));

    internal double Determinant => XX * YY - XY * YX;

    internal Tensor2D Inverse => 1 / Determinant * new Tensor2D(YY, -XY, -YX, XX);

    internal Tensor2D Transpose
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(XX, YX, XY, YY);
    }

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor2D operator +(Tensor2D left, Tensor2D right) =>
        new(left.XX + right.XX, left.XY + right.XY, left.YX + right.YX, left.YY + right.YY);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor2D operator -(Tensor2D left, Tensor2D right) =>
        new(left.XX - right.XX, left.XY - right.XY, left.YX - right.YX, left.YY - right.YY);

    /// <summary>The multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor2D operator *(double factor, Tensor2D tensor) =>
        new(factor * tensor.XX, factor * tensor.XY, factor * tensor.YX, factor * tensor.YY);

    /// <summary>The tensor applied to a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2D operator *(Tensor2D tensor, Vector2D vector) =>
        new(tensor.XX * vector.X + tensor.XY * vector.Y, tensor.YX * vector.X + tensor.YY * vector.Y);

    /// <summary>The matrix product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor2D operator *(Tensor2D left, Tensor2D right) =>
        FromColumns(left * new Vector2D(right.XX, right.YX), left * new Vector2D(right.XY, right.YY));

    /// <summary>The double contraction A:B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Contract(Tensor2D other) => XX * other.XX + XY * other.XY + YX * other.YX + YY * other.YY;

    /// <summary>The rows in brackets, the same in every culture.</summary>
    public override string ToString() => $"({new Vector2D(XX, XY)}, {new Vector2D(YX, YY)})";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Tensor2D FromColumns(Vector2D first, Vector2D second) => new(first.X, second.X, first.Y, second.Y);
}
