using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>A linear change of coordinates, g ↦ A·g and H ↦ A·H·Aᵀ, as SIMD columns that act on many jets.</summary>
internal readonly struct JetMap
{
    private readonly Vector256<double> ofX, ofY, ofXX, ofXY, ofYY;

    /// <summary>Among weights, XY stands for both mixed derivatives, which moves a factor 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public JetMap(Tensor2D matrix, bool isForWeights)
    {
        var ((a, b, c, d), mixed) = (matrix, isForWeights ? 2.0 : 1.0);
        (ofX, ofY) = (Vector256.Create(0, a, c, 0), Vector256.Create(0, b, d, 0));
        (ofXX, ofYY) = (Vector256.Create(a * a, mixed * a * c, c * c, 0), Vector256.Create(b * b, mixed * b * d, d * d, 0));
        ofXY = Vector256.Create(2 / mixed * a * b, a * d + b * c, 2 / mixed * c * d, 0);
    }

    /// <summary>Maps every <paramref name="stride"/>th jet in place, and adds a shift to its value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(Span<Jet> jets, int count, int stride, bool withHessian, double shift)
    {
        for (var index = 0; index < count * stride; index += stride)
        {
            ref var jet = ref jets[index];
            jet.Low = Sum(jet.X, ofX, jet.Y, ofY, Vector256.CreateScalar(jet.Value + shift));
            if (withHessian)
                jet.High = Sum(jet.XX, ofXX, jet.XY, ofXY, jet.YY * ofYY);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Sum(double a, Vector256<double> first, double b, Vector256<double> second, Vector256<double> rest) =>
        Simd.MultiplyAdd(Vector256.Create(a), first, Simd.MultiplyAdd(Vector256.Create(b), second, rest));
}
