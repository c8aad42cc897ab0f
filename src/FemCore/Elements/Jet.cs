using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// A function's value with its first and second derivatives, or the weights of a linear combination of those.
/// It is one SIMD vector: the low half has the value and the gradient, and the high half the Hessian.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = Bytes)]
internal struct Jet
{
    /// <summary>The number of derivatives, the value included.</summary>
    public const int Derivatives = 6;

    public const int Bytes = 64;

    [FieldOffset(0)]
    public double Value;

    [FieldOffset(8)]
    public double X;

    [FieldOffset(16)]
    public double Y;

    [FieldOffset(32)]
    public double XX;

    [FieldOffset(40)]
    public double XY;

    [FieldOffset(48)]
    public double YY;

    [FieldOffset(0)]
    public Vector256<double> Low;

    [FieldOffset(32)]
    public Vector256<double> High;

    [FieldOffset(0)]
    public Vector512<double> All;

    public readonly Vector2D Gradient => new(X, Y);

    public readonly Tensor2D Hessian => new(XX, XY, XY, YY);

    public static Jet Linear(double value, double x, double y) => new() { Low = Vector256.Create(value, x, y, 0) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet Of(double value, Vector2D gradient, double xx, double xy, double yy) =>
        new() { Low = Vector256.Create(value, gradient.X, gradient.Y, 0), High = Vector256.Create(xx, xy, yy, 0) };

    public static Jet operator +(in Jet left, in Jet right) =>
        new() { Low = left.Low + right.Low, High = left.High + right.High };

    public static Jet operator *(double factor, in Jet jet) =>
        new() { Low = factor * jet.Low, High = factor * jet.High };

    /// <summary>The product rule.</summary>
    public static Jet operator *(in Jet f, in Jet g) =>
        new()
        {
            Low = Vector256.Create(f.Value * g.Value, f.X * g.Value + f.Value * g.X, f.Y * g.Value + f.Value * g.Y, 0),
            High =
                g.Value * f.High
                + f.Value * g.High
                + Vector256.Create(2 * f.X * g.X, f.X * g.Y + f.Y * g.X, 2 * f.Y * g.Y, 0),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(double factor, in Jet jet) => All = Simd.MultiplyAdd(factor, jet.All, All);
}
