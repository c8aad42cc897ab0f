using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The jets of an element's basis at fixed points, and the kernels between nodal values and jets. Each kernel serves a
/// group of four points.
/// </summary>
internal sealed class BasisTable
{
    private readonly int functions;

    // By group and then by function, which is the order in which the kernels read.
    private readonly AlignedArray<JetLanes> basis;

    public BasisTable(LagrangeElement element, Vector2D[] points)
    {
        functions = element.Count;
        basis = new AlignedArray<JetLanes>(functions * JetLanes.Groups(points.Length), pinned: points.Length > 1);
        Span<Jet> jets = stackalloc Jet[functions];

        // The spare lanes of the last group repeat the last point, so that they hold a valid frame too.
        for (var point = 0; point < JetLanes.Count * JetLanes.Groups(points.Length); point++)
        {
            element.Evaluate(points[Math.Min(point, points.Length - 1)], jets);
            for (var function = 0; function < functions; function++)
            {
                var jet = jets[function];
                ReadOnlySpan<double> derivatives = [jet.Value, jet.X, jet.Y, jet.XX, jet.XY, jet.YY];
                for (var derivative = 0; derivative < derivatives.Length; derivative++)
                    JetLanes.At(ref GroupOf(function, point), point % JetLanes.Count, derivative) = derivatives[
                        derivative
                    ];
            }
        }
    }

    public Jet this[int function, int point] => JetLanes.Extract(ref GroupOf(function, point), point % JetLanes.Count);

    /// <summary>
    /// Σ coefficient · basis, for the values alone. It adds in the same order as <see cref="Combine"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> CombineValues(int group, ReadOnlySpan<double> coefficients)
    {
        ref var row = ref basis[group * functions];
        var sum = Vector256<double>.Zero;
        foreach (var coefficient in coefficients)
        {
            sum = Simd.MultiplyAdd(Vector256.Create(coefficient), row.Low.First, sum);
            row = ref Unsafe.Add(ref row, 1);
        }

        return sum;
    }

    /// <summary>Σ coefficient · basis, for one half of the jets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HalfJets Combine(int group, bool isHigh, ReadOnlySpan<double> coefficients)
    {
        ref var row = ref FirstRow(group, isHigh);
        var sum = default(HalfJets);
        foreach (var coefficient in coefficients)
        {
            var factor = Vector256.Create(coefficient);
            sum.First = Simd.MultiplyAdd(factor, row.First, sum.First);
            sum.Second = Simd.MultiplyAdd(factor, row.Second, sum.Second);
            sum.Third = Simd.MultiplyAdd(factor, row.Third, sum.Third);
            row = ref Unsafe.Add(ref row, 2);
        }

        return sum;
    }

    /// <summary>The transpose of <see cref="Combine"/>: adds weights · basis to each function's sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Test(int group, bool isHigh, HalfJets weights, Span<Vector256<double>> sums)
    {
        ref var row = ref FirstRow(group, isHigh);
        foreach (ref var sum in sums)
        {
            var total = Simd.MultiplyAdd(weights.First, row.First, sum);
            total = Simd.MultiplyAdd(weights.Second, row.Second, total);
            sum = Simd.MultiplyAdd(weights.Third, row.Third, total);
            row = ref Unsafe.Add(ref row, 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref HalfJets FirstRow(int group, bool isHigh) =>
        ref isHigh ? ref basis[group * functions].High : ref basis[group * functions].Low;

    private ref JetLanes GroupOf(int function, int point) =>
        ref basis.Span[point / JetLanes.Count * functions + function];
}
