using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// A linear change of coordinates, g ↦ A·g and H ↦ A·H·Aᵀ, for many jets of weights at once. Among weights, XY stands
/// for both mixed derivatives.
/// </summary>
internal static unsafe class JetMap
{
    /// <summary>Maps every <paramref name="stride"/>th jet in place. An unwanted Hessian becomes zero.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="jets">They end with the last one to map.</param>
    /// <param name="stride">The distance between them.</param>
    /// <param name="withHessian">Whether the Hessian is wanted.</param>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Apply(in Tensor2D matrix, Span<Jet> jets, int stride, bool withHessian)
    {
        var a = matrix.XX;
        var b = matrix.XY;
        var c = matrix.YX;
        var d = matrix.YY;
        var ofValue = Vector256.CreateScalar(1.0);
        var ofX = Vector256.Create(0, a, c, 0);
        var ofY = Vector256.Create(0, b, d, 0);
        fixed (Jet* first = jets)
        {
            // A jet is stored whole, since a processor stalls on loading what two stores have just written.
            var end = first + jets.Length;
            if (!withHessian)
            {
                for (var jet = first; jet < end; jet += stride)
                    jet->All = Sum(&jet->Value, ofValue, ofX, ofY).ToVector512();
                return;
            }

            var ofXX = Vector256.Create(a * a, 2 * a * c, c * c, 0);
            var ofXY = Vector256.Create(a * b, a * d + b * c, c * d, 0);
            var ofYY = Vector256.Create(b * b, 2 * b * d, d * d, 0);
            for (var jet = first; jet < end; jet += stride)
                jet->All = Vector512.Create(Sum(&jet->Value, ofValue, ofX, ofY), Sum(&jet->XX, ofXX, ofXY, ofYY));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Sum(
        double* factors,
        Vector256<double> first,
        Vector256<double> second,
        Vector256<double> third
    ) =>
        Simd.MultiplyAdd(
            Vector256.Create(factors[0]),
            first,
            Simd.MultiplyAdd(Vector256.Create(factors[1]), second, factors[2] * third)
        );
}
