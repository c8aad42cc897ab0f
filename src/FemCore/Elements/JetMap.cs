using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>A linear change of coordinates, g ↦ A·g and H ↦ A·H·Aᵀ, for many jets at once.</summary>
internal static unsafe class JetMap
{
    /// <summary>Maps every <paramref name="stride"/>th jet in place. An unwanted Hessian becomes zero.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="isForWeights">Among weights, XY stands for both mixed derivatives, which moves a factor 2.</param>
    /// <param name="jets">They end with the last one to map.</param>
    /// <param name="stride">The distance between them.</param>
    /// <param name="withHessian">Whether the Hessian is wanted.</param>
    /// <param name="shift">Is added to each value.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Apply(in Tensor2D matrix, bool isForWeights, Span<Jet> jets, int stride, bool withHessian, double shift = 0)
    {
        var (a, b, c, d) = (matrix.XX, matrix.XY, matrix.YX, matrix.YY);
        var (ofValue, constant) = (Vector512.CreateScalar(1.0), Vector512.CreateScalar(shift));
        var (ofX, ofY) = (Vector256.Create(0, a, c, 0).ToVector512(), Vector256.Create(0, b, d, 0).ToVector512());
        fixed (Jet* first = jets)
        {
            var end = first + jets.Length;
            if (!withHessian)
            {
                for (var jet = first; jet < end; jet += stride)
                    jet->All = Sum(jet->Value, ofValue, jet->X, ofX, jet->Y, ofY, constant);
                return;
            }

            var (mixed, plain) = isForWeights ? (2.0, 1.0) : (1.0, 2.0);
            var ofXX = High(a * a, mixed * a * c, c * c);
            var ofXY = High(plain * a * b, a * d + b * c, plain * c * d);
            var ofYY = High(b * b, mixed * b * d, d * d);
            for (var jet = first; jet < end; jet += stride)
                jet->All = Sum(jet->Value, ofValue, jet->X, ofX, jet->Y, ofY, Sum(jet->XX, ofXX, jet->XY, ofXY, jet->YY, ofYY, constant));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> High(double xx, double xy, double yy) => Vector512<double>.Zero.WithUpper(Vector256.Create(xx, xy, yy, 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Sum(
        double a, Vector512<double> first, double b, Vector512<double> second, double c, Vector512<double> third, Vector512<double> rest) =>
        Simd.MultiplyAdd(a, first, Simd.MultiplyAdd(b, second, Simd.MultiplyAdd(c, third, rest)));
}
