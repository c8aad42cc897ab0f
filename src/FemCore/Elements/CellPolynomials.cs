using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore;

/// <summary>
/// A vector-valued polynomial for each cell, in powers of the offset from the reference centroid.
/// Horner's rule evaluates it at an arbitrary point far faster than a Lagrange basis does.
/// </summary>
internal sealed class CellPolynomials
{
    // Both coordinates of the reference centroid.
    private const double Centre = 1.0 / 3;

    private static readonly double[]?[] FromNodes = new double[LagrangeElement.Kinds][];

    private readonly int degree;
    private readonly int terms;
    private readonly Vector128<double>[] coefficients;

    /// <summary>
    /// Interpolates on every cell; <paramref name="sample"/> gives a cell's values at the element's nodes.
    /// </summary>
    public CellPolynomials(LagrangeElement element, int cells, Action<int, Span<Vector2D>> sample)
    {
        degree = element.Degree;
        terms = element.Count;
        coefficients = Transient.Allocate<Vector128<double>>(
            Capacity.RequireIndices((double)cells * terms, "A piecewise polynomial")
        );
        var fromNodes = FromNodes[element.Kind] ??= Matrix<double>
            .Build.DenseOfRows(element.Nodes.Select(Monomials))
            .Inverse()
            .ToRowMajorArray();
        Parallelism.For(
            cells,
            Parallelism.CellBlock,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (start, end) =>
            {
                Span<Vector2D> values = stackalloc Vector2D[terms];
                var pairs = MemoryMarshal.Cast<Vector2D, Vector128<double>>(values);
                for (var cell = start; cell < end; cell++)
                {
                    sample(cell, values);
                    for (var term = 0; term < pairs.Length; term++)
                    {
                        var sum = Vector128<double>.Zero;
                        var row = fromNodes.AsSpan(term * pairs.Length, pairs.Length);
                        for (var node = 0; node < row.Length; node++)
                            sum = Simd.MultiplyAdd(Vector128.Create(row[node]), pairs[node], sum);
                        coefficients[cell * pairs.Length + term] = sum;
                    }
                }
            }
        );
    }

    /// <summary>Adds the values at many places, each with its cell, to some sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddValues(ReadOnlySpan<int> cells, ReadOnlySpan<Vector2D> references, Span<Vector2D> sums)
    {
        // Two places share a vector, and with it the loops of Horner's rule.
        var index = 0;
        for (; index + 1 < cells.Length; index += 2)
        {
            var offsets =
                Unsafe.As<Vector2D, Vector256<double>>(ref Unsafe.AsRef(in references[index]))
                - Vector256.Create(Centre);
            var x = Vector256.Shuffle(offsets, Vector256.Create(0, 0, 2, 2));
            var y = Vector256.Shuffle(offsets, Vector256.Create(1, 1, 3, 3));
            ref var first = ref coefficients[cells[index] * terms];
            ref var second = ref coefficients[cells[index + 1] * terms];
            var total = Vector256.Create(first, second);
            for (nint length = 1, term = 1; length <= degree; length++)
            {
                var row = Vector256.Create(Unsafe.Add(ref first, term), Unsafe.Add(ref second, term));
                for (var end = ++term + length; term < end; term++)
                    row = Simd.MultiplyAdd(
                        row,
                        x,
                        Vector256.Create(Unsafe.Add(ref first, term), Unsafe.Add(ref second, term))
                    );
                total = Simd.MultiplyAdd(total, y, row);
            }

            Unsafe.As<Vector2D, Vector256<double>>(ref sums[index]) += total;
        }

        if (index < cells.Length)
            sums[index] += Value(cells[index], references[index]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Value(int cell, Vector2D reference)
    {
        var (x, y) = Offsets(reference);
        ref var term = ref coefficients[cell * terms];
        var total = term;
        for (var length = 1; length <= degree; length++)
        {
            term = ref Unsafe.Add(ref term, 1);
            var row = term;
            for (var k = 0; k < length; k++)
            {
                term = ref Unsafe.Add(ref term, 1);
                row = Simd.MultiplyAdd(row, x, term);
            }

            total = Simd.MultiplyAdd(total, y, row);
        }

        return new Vector2D(total[0], total[1]);
    }

    public (Vector2D Value, Tensor2D Jacobian) ValueAndJacobian(int cell, Vector2D reference)
    {
        var (x, y) = Offsets(reference);
        var term = cell * terms;
        Vector128<double> total = default,
            alongX = default,
            alongY = default;
        for (var length = 0; length <= degree; length++)
        {
            var row = coefficients[term++];
            var rowSlope = Vector128<double>.Zero;
            for (var k = 0; k < length; k++)
                (row, rowSlope) = (row * x + coefficients[term++], rowSlope * x + row);
            (total, alongX, alongY) = (total * y + row, alongX * y + rowSlope, alongY * y + total);
        }

        return (new Vector2D(total[0], total[1]), new Tensor2D(alongX[0], alongY[0], alongX[1], alongY[1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<double> X, Vector128<double> Y) Offsets(Vector2D reference) =>
        (Vector128.Create(reference.X - Centre), Vector128.Create(reference.Y - Centre));

    /// <summary>The monomials in the order that Horner's rule consumes them: falling in y, and then in x.</summary>
    private IEnumerable<double> Monomials(Vector2D reference)
    {
        var (x, y) = reference - ReferenceTriangle.Centroid;
        for (var j = degree; j >= 0; j--)
        {
            for (var i = degree - j; i >= 0; i--)
                yield return Math.Pow(x, i) * Math.Pow(y, j);
        }
    }
}
