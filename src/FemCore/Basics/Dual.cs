namespace FemCore;

/// <summary>
/// A number with its derivative. A formula written in these reads as usual and differentiates itself.
/// Add <c>using static FemCore.Dual;</c> for <see cref="Exp"/> and the other functions.
/// </summary>
/// <param name="Value">The number.</param>
/// <param name="Derivative">Its derivative with respect to the independent variable.</param>
public readonly partial record struct Dual(double Value, double Derivative) : IDual<Dual>
{
    /// <summary>A constant, whose derivative is zero.</summary>
    public static implicit operator Dual(double value) => new(value, 0);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(Dual left, Dual right) =>
        new(left.Value + right.Value, left.Derivative + right.Derivative);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator -(Dual left, Dual right) =>
        new(left.Value - right.Value, left.Derivative - right.Derivative);

    /// <summary>The negative.</summary>
    public static Dual operator -(Dual x) => new(-x.Value, -x.Derivative);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(Dual left, Dual right) =>
        new(left.Value * right.Value, left.Derivative * right.Value + left.Value * right.Derivative);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator /(Dual left, Dual right)
    {
        var reciprocal = 1 / right.Value;
        var quotient = left.Value * reciprocal;
        return new Dual(quotient, (left.Derivative - quotient * right.Derivative) * reciprocal);
    }

    /// <summary>Compares the values, as <c>==</c> does, so that a formula and its derivative take one branch.</summary>
    public bool Equals(Dual other) => Value == other.Value;

    /// <summary>That of the value.</summary>
    public override int GetHashCode() => Value.GetHashCode();

    /// <summary>Compares the values.</summary>
    public static bool operator <(Dual left, Dual right) => left.Value < right.Value;

    /// <summary>Compares the values.</summary>
    public static bool operator >(Dual left, Dual right) => left.Value > right.Value;

    /// <summary>Compares the values.</summary>
    public static bool operator <=(Dual left, Dual right) => left.Value <= right.Value;

    /// <summary>Compares the values.</summary>
    public static bool operator >=(Dual left, Dual right) => left.Value >= right.Value;

    /// <summary>The exponential function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual Exp(Dual x)
    {
        var value = Math.Exp(x.Value);
        return new Dual(value, x.Derivative == 0 ? 0 : value * x.Derivative);
    }

    /// <summary>The natural logarithm.</summary>
    public static Dual Log(Dual x) => new(Math.Log(x.Value), x.Derivative / x.Value);

    /// <summary>The square root.</summary>
    public static Dual Sqrt(Dual x)
    {
        var value = Math.Sqrt(x.Value);
        return new Dual(value, x.Derivative == 0 ? 0 : 0.5 * x.Derivative / value);
    }

    /// <summary>The power.</summary>
    public static Dual Pow(Dual x, Dual exponent)
    {
        var value = Math.Pow(x.Value, exponent.Value);
        if (x.Value == 0 && exponent.Value is (0 or >= 1))
            return new Dual(value, exponent.Value == 1 ? x.Derivative : 0);

        // A constant must not contribute 0 · log 0 or 0 / 0.
        var fromBase = x.Derivative == 0 ? 0 : exponent.Value * x.Derivative / x.Value;
        var fromExponent = exponent.Derivative == 0 ? 0 : exponent.Derivative * Math.Log(x.Value);
        return new Dual(value, value * (fromBase + fromExponent));
    }

    /// <summary>The power with a constant exponent.</summary>
    public static Dual Pow(Dual x, double exponent) => Pow(x, new Dual(exponent, 0));

    /// <summary>The sine.</summary>
    public static Dual Sin(Dual x) => new(Math.Sin(x.Value), Math.Cos(x.Value) * x.Derivative);

    /// <summary>The cosine.</summary>
    public static Dual Cos(Dual x) => new(Math.Cos(x.Value), -Math.Sin(x.Value) * x.Derivative);

    /// <summary>The hyperbolic tangent.</summary>
    public static Dual Tanh(Dual x)
    {
        var value = Math.Tanh(x.Value);
        return new Dual(value, (1 - value * value) * x.Derivative);
    }

    /// <summary>The absolute value.</summary>
    public static Dual Abs(Dual x) => x.Value < 0 ? -x : x;

    /// <summary>The smaller of two numbers, or the one that is not a number.</summary>
    public static Dual Min(Dual left, Dual right) => left <= right || double.IsNaN(left.Value) ? left : right;

    /// <summary>The larger of two numbers, or the one that is not a number.</summary>
    public static Dual Max(Dual left, Dual right) => left >= right || double.IsNaN(left.Value) ? left : right;

    /// <summary>The value and the derivative, the same in every culture.</summary>
    public override string ToString() => Invariant($"{Value} (derivative {Derivative})");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Dual IDual<Dual>.IfAtMost(Dual left, Dual right, Dual then, Dual otherwise) =>
        left <= right ? then : otherwise;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static (double Low, double High) IDual<Dual>.Range(Dual x) => (x.Value, x.Value);
}
