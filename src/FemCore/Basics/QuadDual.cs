using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>A <see cref="Dual"/> at four points of one cell, with a point in each lane.</summary>
internal readonly struct QuadDual(Vector256<double> values, Vector256<double> derivatives = default) : IDual<QuadDual>
{
    public const int Count = 4;

    public readonly Vector256<double> Values = values;
    public readonly Vector256<double> Derivatives = derivatives;

    public bool HasNaN => Vector256.IsNaN(Values).ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator QuadDual(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual operator +(QuadDual left, QuadDual right) =>
        new(left.Values + right.Values, left.Derivatives + right.Derivatives);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual operator -(QuadDual left, QuadDual right) =>
        new(left.Values - right.Values, left.Derivatives - right.Derivatives);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual operator *(QuadDual left, QuadDual right) =>
        new(left.Values * right.Values, left.Derivatives * right.Values + left.Values * right.Derivatives);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual operator /(QuadDual left, QuadDual right)
    {
        var reciprocals = Vector256<double>.One / right.Values;
        var quotients = left.Values * reciprocals;
        return new QuadDual(quotients, (left.Derivatives - quotients * right.Derivatives) * reciprocals);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual Of(Dual first, Dual second, Dual third, Dual fourth) =>
        new(
            Vector256.Create(first.Value, second.Value, third.Value, fourth.Value),
            Vector256.Create(first.Derivative, second.Derivative, third.Derivative, fourth.Derivative)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual Exp(QuadDual x)
    {
        var values = Exponentials.Exp(x.Values);
        return new QuadDual(values, Chain(values, x.Derivatives));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual Pow(QuadDual x, QuadDual exponent) =>
        Exp(
            exponent * new QuadDual(Exponentials.Log(x.Values), Chain(Vector256<double>.One / x.Values, x.Derivatives))
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual Min(QuadDual left, QuadDual right) =>
        Select(Vector256.LessThanOrEqual(left.Values, right.Values) | Vector256.IsNaN(left.Values), left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual Max(QuadDual left, QuadDual right) =>
        Select(Vector256.GreaterThanOrEqual(left.Values, right.Values) | Vector256.IsNaN(left.Values), left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuadDual IfAtMost(QuadDual left, QuadDual right, QuadDual then, QuadDual otherwise) =>
        Select(Vector256.LessThanOrEqual(left.Values, right.Values), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Low, double High) Range(QuadDual x)
    {
        var lows = Vector128.MinNative(x.Values.GetLower(), x.Values.GetUpper());
        var highs = Vector128.MaxNative(x.Values.GetLower(), x.Values.GetUpper());
        return (double.MinNative(lows[0], lows[1]), double.MaxNative(highs[0], highs[1]));
    }

    /// <summary>The number at one of the points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual At(int lane) => new(Values[lane], Derivatives[lane]);

    /// <summary>A constant must not contribute 0 · ∞.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Chain(Vector256<double> outer, Vector256<double> inner) =>
        Vector256.AndNot(outer * inner, Vector256.Equals(inner, Vector256<double>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static QuadDual Select(Vector256<double> mask, QuadDual then, QuadDual otherwise) =>
        new(
            Vector256.ConditionalSelect(mask, then.Values, otherwise.Values),
            Vector256.ConditionalSelect(mask, then.Derivatives, otherwise.Derivatives)
        );
}
