using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore;

/// <summary>
/// A vector-valued polynomial for each cell, in powers of the offset from the reference centroid.
/// Horner's rule evaluates it at an arbitrary point far faster than a Lagrange basis does.
/// </summary>
internal sealed class CellPolynomials
{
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
        coefficients = new Vector128<double>[Capacity.RequireIndices((double)cells * terms, "A piecewise polynomial")];
        var fromNodes = Matrix<double>.Build.DenseOfRows(element.Nodes.Select(Monomials)).Inverse().ToRowMajorArray();
        Parallelism.For(cells, 1024, (start, end) =>
        {
            Span<Vector2D> values = stackalloc Vector2D[terms];
            for (var cell = start; cell < end; cell++)
            {
                sample(cell, values);
                for (var term = 0; term < terms; term++)
                {
                    var sum = default(Vector2D);
                    for (var node = 0; node < terms; node++)
                        sum += fromNodes[term * terms + node] * values[node];
                    coefficients[cell * terms + term] = Vector128.Create(sum.X, sum.Y);
                }
            }
        });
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
        (
            Vector128.Create(reference.X - ReferenceTriangle.Centroid.X),
            Vector128.Create(reference.Y - ReferenceTriangle.Centroid.Y)
        );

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
