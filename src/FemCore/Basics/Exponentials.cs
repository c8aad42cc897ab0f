using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The exponential and the logarithm of four numbers, to about the last bit. The runtime has its own, but leaves them
/// unoptimised for the first seconds of a program, in which they are slower than four scalar calls.
/// </summary>
internal static class Exponentials
{
    // log 2 in two parts, of which the first has exact products with any exponent (Cody and Waite, 1980).
    private const double LogTwoHigh = 0.693145751953125;
    private const double LogTwoLow = 1.4286068203094173e-6;

    // Adding this rounds a number to an integer, which the last bits of the sum then hold.
    private const double Rounder = 3L << 51;
    private const int FractionBits = 52;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector256<double> Exp(Vector256<double> x)
    {
        if (!Vector256.LessThanAll(Vector256.Abs(x), Vector256.Create(700.0)))
            return Vector256.Create(Math.Exp(x[0]), Math.Exp(x[1]), Math.Exp(x[2]), Math.Exp(x[3]));

        // With x = k log 2 + r, Taylor's series in r needs 14 terms. The even and the odd ones do not wait for each other.
        var rounded = 1 / Math.Log(2) * x + Vector256.Create(Rounder);
        var k = rounded - Vector256.Create(Rounder);
        var r = x - LogTwoHigh * k - LogTwoLow * k;
        var even = Horner(r * r, 1 / 2.0, 1 / 24.0, 1 / 720.0, 1 / 40_320.0, 1 / 3_628_800.0, 1 / 479_001_600.0);
        var odd = Horner(r * r, 1 / 6.0, 1 / 120.0, 1 / 5040.0, 1 / 362_880.0, 1 / 39_916_800.0, 1 / 6_227_020_800.0);
        var sum = Vector256<double>.One + (r + r * r * (even + r * odd));
        return (sum.AsInt64() + (rounded.AsInt64() << FractionBits)).AsDouble();
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector256<double> Log(Vector256<double> x)
    {
        if (
            !Vector256.GreaterThanAll(x, Vector256.Create(1e-300)) || !Vector256.LessThanAll(x, Vector256.Create(1e300))
        )
            return Vector256.Create(Math.Log(x[0]), Math.Log(x[1]), Math.Log(x[2]), Math.Log(x[3]));

        // With x = 2ᵏ m and m within √2 of 1, log m is 2 artanh s.
        var bias = Vector256<double>.One.AsInt64() >>> FractionBits;
        var exponents = ((Math.Sqrt(2) * x).AsInt64() >>> FractionBits) - bias;
        var k = (exponents + Vector256.Create(Rounder).AsInt64()).AsDouble() - Vector256.Create(Rounder);
        var m = (x.AsInt64() - (exponents << FractionBits)).AsDouble();
        var s = (m - Vector256<double>.One) / (m + Vector256<double>.One);
        var square = s * s;
        var even = Horner(square * square, 2 / 3.0, 2 / 7.0, 2 / 11.0, 2 / 15.0, 2 / 19.0, 2 / 23.0);
        var odd = Horner(square * square, 2 / 5.0, 2 / 9.0, 2 / 13.0, 2 / 17.0, 2 / 21.0, 2 / 25.0);
        return LogTwoHigh * k + (2 * s + (s * square * (even + square * odd) + LogTwoLow * k));
    }

    /// <summary>a + b x + … + f x⁵.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Horner(
        Vector256<double> x,
        double a,
        double b,
        double c,
        double d,
        double e,
        double f
    )
    {
        var sum = Simd.MultiplyAdd(Vector256.Create(f), x, Vector256.Create(e));
        sum = Simd.MultiplyAdd(sum, x, Vector256.Create(d));
        sum = Simd.MultiplyAdd(sum, x, Vector256.Create(c));
        sum = Simd.MultiplyAdd(sum, x, Vector256.Create(b));
        return Simd.MultiplyAdd(sum, x, Vector256.Create(a));
    }
}
