using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Geodynamics;

/// <summary>An approximate eigenpair of an operator.</summary>
/// <param name="Value">The eigenvalue.</param>
/// <param name="Residual">How far the image of its unit vector is from that multiple of it.</param>
/// <param name="Weights">The vector in the basis.</param>
internal sealed record RitzValue(Complex Value, double Residual, Complex[] Weights);

/// <summary>An orthonormal basis of a growing Krylov space, and the operator within it (Arnoldi, 1951).</summary>
internal sealed class Arnoldi(Func<Field, Field> apply, Field start)
{
    private readonly List<Field> basis = [1 / start.Norm() * start];
    private readonly List<double[]> columns = [];

    /// <summary>The number of vectors whose images are known.</summary>
    public int Count => columns.Count;

    /// <summary>The length of the part of the last image that is new.</summary>
    public double Remainder => columns[^1][^1];

    public void Extend()
    {
        var image = apply(basis[^1]).Coefficients.ToArray();
        var column = new double[basis.Count + 1];

        // The second pass removes what round-off has left of the first.
        for (var pass = 0; pass < 2; pass++)
        {
            foreach (var (row, earlier) in basis.Index())
            {
                var overlap = earlier.Dot(image);
                column[row] += overlap;
                TensorPrimitives.MultiplyAdd(earlier.Coefficients, -overlap, image, image);
            }
        }

        column[^1] = TensorPrimitives.Norm<double>(image);
        columns.Add(column);
        basis.Add((column[^1] > 0 ? 1 / column[^1] : 0) * new Field(start.Space, image));
    }

    /// <summary>The approximations, with one of each conjugate pair.</summary>
    public IEnumerable<RitzValue> RitzValues()
    {
        var eigen = Matrix<double>
            .Build.Dense(Count, Count, (row, column) => columns[column].ElementAtOrDefault(row))
            .Evd(Symmetricity.Asymmetric);
        for (var index = 0; index < Count; index++)
        {
            // A pair's real and imaginary parts are two successive columns.
            var value = eigen.EigenValues[index];
            var real = eigen.EigenVectors.Column(index);
            var imaginary = value.Imaginary == 0 ? 0 * real : eigen.EigenVectors.Column(++index);
            var length = double.Hypot(real.L2Norm(), imaginary.L2Norm());
            var weights = real.Zip(imaginary, (x, y) => new Complex(x, y) / length).ToArray();
            yield return new RitzValue(value, Remainder * weights[^1].Magnitude, weights);
        }
    }

    public Field Combine(IEnumerable<double> weights) =>
        basis.Zip(weights).Aggregate(Field.Zero(start.Space), (sum, term) => sum.Plus(term.Second, term.First));
}
