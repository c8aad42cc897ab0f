using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>The jets of an element's basis at fixed points, and the kernels between nodal values and jets.</summary>
internal sealed unsafe class BasisTable
{
    private const int Unroll = 4;

    private readonly int functions;
    private readonly int paddedPoints;

    // By runs of four points, then by function, then by point, which is the order in which the kernels read.
    private readonly AlignedArray<Jet> basis;

    // The values alone, by runs of four points and then by function, with a point in each lane.
    private readonly Vector256<double>[] values;

    public BasisTable(LagrangeElement element, Vector2D[] points)
    {
        functions = element.Count;
        paddedPoints = Padded(points.Length);
        basis = new AlignedArray<Jet>(functions * paddedPoints, pinned: points.Length > 1);
        values = new Vector256<double>[functions * paddedPoints / Unroll];
        var lanes = MemoryMarshal.Cast<Vector256<double>, double>(values.AsSpan());
        Span<Jet> jets = stackalloc Jet[functions];
        for (var point = 0; point < points.Length; point++)
        {
            element.Evaluate(points[point], jets);
            for (var function = 0; function < functions; function++)
            {
                this[function, point] = jets[function];
                lanes[(point / Unroll * functions + function) * Unroll + point % Unroll] = jets[function].Value;
            }
        }
    }

    public ref Jet this[int function, int point] =>
        ref basis.Span[(point / Unroll * functions + function) * Unroll + point % Unroll];

    /// <summary>The number of jets that the kernels touch for a number of points.</summary>
    public static int Padded(int points) => (points + Unroll - 1) / Unroll * Unroll;

    /// <summary>Sets every <paramref name="stride"/>th jet to Σ coefficient · basis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Combine(ReadOnlySpan<double> coefficients, Span<Jet> jets, int stride)
    {
        fixed (double* first = coefficients[..functions])
        fixed (
            Jet* table = &basis[0],
                firstTarget = jets[..((paddedPoints - 1) * stride + 1)]
        )
        {
            var step = (nint)stride;
            var end = (nint)(first + functions);
            for (
                Jet* row = table, target = firstTarget, last = table + functions * paddedPoints;
                row < last;
                target += Unroll * step
            )
            {
                Vector512<double> a = default,
                    b = default,
                    c = default,
                    d = default;
                for (var coefficient = first; coefficient < (double*)end; coefficient++, row += Unroll)
                {
                    var factor = Simd.Broadcast(coefficient);
                    a = Simd.MultiplyAdd(factor, row[0].All, a);
                    b = Simd.MultiplyAdd(factor, row[1].All, b);
                    c = Simd.MultiplyAdd(factor, row[2].All, c);
                    d = Simd.MultiplyAdd(factor, row[3].All, d);
                }

                target[0].All = a;
                target[step].All = b;
                target[2 * step].All = c;
                target[3 * step].All = d;
            }
        }
    }

    /// <summary>
    /// Sets the value at each point to a constant plus Σ coefficient · basis, which is a quarter of the work.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CombineValues(double constant, ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        fixed (
            double* first = coefficients[..functions],
                target = sums[..paddedPoints]
        )
        fixed (Vector256<double>* table = values)
        {
            var row = table;
            for (var point = 0; point < paddedPoints; point += Unroll)
            {
                var sum = Vector256<double>.Zero;
                for (var function = 0; function < functions; function++)
                    sum = Simd.MultiplyAdd(Vector256.Create(first[function]), *row++, sum);
                (sum + Vector256.Create(constant)).Store(target + point);
            }
        }
    }

    /// <summary>
    /// The same as <see cref="Combine"/> with zero for the Hessians, which is half the work without AVX-512.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CombineWithoutHessian(ReadOnlySpan<double> coefficients, Span<Jet> jets, int stride)
    {
        fixed (double* first = coefficients[..functions])
        fixed (
            Jet* table = &basis[0],
                firstTarget = jets[..((paddedPoints - 1) * stride + 1)]
        )
        {
            var step = (nint)stride;
            var end = (nint)(first + functions);
            for (
                Jet* row = table, target = firstTarget, last = table + functions * paddedPoints;
                row < last;
                target += Unroll * step
            )
            {
                Vector256<double> a = default,
                    b = default,
                    c = default,
                    d = default;
                for (var coefficient = first; coefficient < (double*)end; coefficient++, row += Unroll)
                {
                    var factor = Vector256.Create(*coefficient);
                    a = Simd.MultiplyAdd(factor, row[0].Low, a);
                    b = Simd.MultiplyAdd(factor, row[1].Low, b);
                    c = Simd.MultiplyAdd(factor, row[2].Low, c);
                    d = Simd.MultiplyAdd(factor, row[3].Low, d);
                }

                target[0].All = a.ToVector512();
                target[step].All = b.ToVector512();
                target[2 * step].All = c.ToVector512();
                target[3 * step].All = d.ToVector512();
            }
        }
    }

    /// <summary>
    /// The transpose of <see cref="Combine"/>: sets each function's sum over the points of weights · basis.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Test(ReadOnlySpan<Jet> weights, int stride, Span<double> sums)
    {
        fixed (
            Jet* table = &basis[0],
                first = weights[..((paddedPoints - 1) * stride + 1)]
        )
        {
            var step = (nint)stride;
            var run = (nint)functions * Unroll;
            var last = first + paddedPoints * step;
            for (var function = 0; function < functions; function++)
            {
                Vector512<double> a = default,
                    b = default,
                    c = default,
                    d = default;
                for (
                    Jet* row = table + function * Unroll, weight = first;
                    weight < last;
                    row += run, weight += Unroll * step
                )
                {
                    a = Simd.MultiplyAdd(weight[0].All, row[0].All, a);
                    b = Simd.MultiplyAdd(weight[step].All, row[1].All, b);
                    c = Simd.MultiplyAdd(weight[2 * step].All, row[2].All, c);
                    d = Simd.MultiplyAdd(weight[3 * step].All, row[3].All, d);
                }

                sums[function] = Simd.Sum(a + b + (c + d));
            }
        }
    }

    /// <summary>
    /// The same for weights that have none on the Hessians. Which of the two a thread calls depends on the cells that
    /// it has met, so both must add in the same order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TestWithoutHessian(ReadOnlySpan<Jet> weights, int stride, Span<double> sums)
    {
        fixed (
            Jet* table = &basis[0],
                first = weights[..((paddedPoints - 1) * stride + 1)]
        )
        {
            var step = (nint)stride;
            var run = (nint)functions * Unroll;
            var last = first + paddedPoints * step;
            for (var function = 0; function < functions; function++)
            {
                Vector256<double> a = default,
                    b = default,
                    c = default,
                    d = default;
                for (
                    Jet* row = table + function * Unroll, weight = first;
                    weight < last;
                    row += run, weight += Unroll * step
                )
                {
                    a = Simd.MultiplyAdd(weight[0].Low, row[0].Low, a);
                    b = Simd.MultiplyAdd(weight[step].Low, row[1].Low, b);
                    c = Simd.MultiplyAdd(weight[2 * step].Low, row[2].Low, c);
                    d = Simd.MultiplyAdd(weight[3 * step].Low, row[3].Low, d);
                }

                sums[function] = Simd.Sum(a + b + (c + d));
            }
        }
    }
}
