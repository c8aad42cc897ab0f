using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>The jets of an element's basis at fixed points, and the kernels between nodal values and jets.</summary>
internal sealed unsafe class BasisTable
{
    private const int Unroll = 4;

    private readonly int functions;
    private readonly int paddedPoints;

    // Indexed by the half of the jet, then the function, then the point.
    private readonly Vector256<double>[] halves;

    public BasisTable(LagrangeElement element, Vector2D[] points)
    {
        (functions, paddedPoints) = (element.Count, Padded(points.Length));
        halves = new Vector256<double>[2 * functions * paddedPoints];
        var basis = new Jet[functions];
        for (var point = 0; point < points.Length; point++)
        {
            element.Evaluate(points[point], basis);
            for (var function = 0; function < functions; function++)
            {
                halves[function * paddedPoints + point] = basis[function].Low;
                halves[(functions + function) * paddedPoints + point] = basis[function].High;
            }
        }
    }

    public Jet this[int function, int point] => new()
    {
        Low = halves[function * paddedPoints + point],
        High = halves[(functions + function) * paddedPoints + point],
    };

    /// <summary>The number of jets that the kernels touch for a number of points.</summary>
    public static int Padded(int points) => (points + Unroll - 1) / Unroll * Unroll;

    /// <summary>Sets the low (0) or the high (1) half of every <paramref name="stride"/>th jet to Σ coefficient · basis.</summary>
    public void Combine(ReadOnlySpan<double> coefficients, int half, Span<Jet> jets, int stride)
    {
        fixed (double* coefficient = coefficients[..functions])
        fixed (Vector256<double>* table = &halves[half * functions * paddedPoints])
        fixed (Jet* first = jets[..((paddedPoints - 1) * stride + 1)])
        {
            var target = (Vector256<double>*)first + half;
            var (count, rowLength, step) = (functions, (nint)paddedPoints, (nint)2 * stride);
            for (nint point = 0; point < rowLength; point += Unroll, target += Unroll * step)
            {
                Vector256<double> a = default, b = default, c = default, d = default;
                var row = table + point;
                for (var function = 0; function < count; function++, row += rowLength)
                {
                    var factor = Vector256.Create(coefficient[function]);
                    a = Simd.MultiplyAdd(factor, row[0], a);
                    b = Simd.MultiplyAdd(factor, row[1], b);
                    c = Simd.MultiplyAdd(factor, row[2], c);
                    d = Simd.MultiplyAdd(factor, row[3], d);
                }

                target[0] = a;
                target[step] = b;
                target[2 * step] = c;
                target[3 * step] = d;
            }
        }
    }

    /// <summary>The transpose of <see cref="Combine"/>: sets each function's sum over the points of weights · basis.</summary>
    public void Test(ReadOnlySpan<Jet> weights, int stride, bool withHessians, Span<double> sums)
    {
        fixed (Vector256<double>* table = halves)
        fixed (Jet* first = weights[..((paddedPoints - 1) * stride + 1)])
        {
            var (rowLength, step) = ((nint)paddedPoints, (nint)2 * stride);
            for (var function = 0; function < functions; function++)
            {
                Vector256<double> even = default, odd = default;
                for (var half = 0; half < (withHessians ? 2 : 1); half++)
                {
                    var weight = (Vector256<double>*)first + half;
                    var row = table + (half * functions + function) * rowLength;
                    for (var end = row + rowLength; row < end; row += Unroll, weight += Unroll * step)
                    {
                        even = Simd.MultiplyAdd(weight[0], row[0], even);
                        odd = Simd.MultiplyAdd(weight[step], row[1], odd);
                        even = Simd.MultiplyAdd(weight[2 * step], row[2], even);
                        odd = Simd.MultiplyAdd(weight[3 * step], row[3], odd);
                    }
                }

                sums[function] = Vector256.Sum(even + odd);
            }
        }
    }
}
