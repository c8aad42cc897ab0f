using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore;

/// <summary>An approximate eigenvalue of an operator, with its vector, in a basis or in full.</summary>
internal sealed record RitzPair(Complex Value, double[] RealPart, double[] ImaginaryPart)
{
    public bool IsReal => Value.Imaginary == 0;

    /// <summary>The eigenpairs of the operator within a basis, the largest first.</summary>
    public static List<RitzPair> Within(KrylovBasis basis)
    {
        var size = basis.Vectors.Count;
        var columns = basis.Projection;

        // The dense solver's thresholds are absolute.
        var scale = Math.Max(columns.Max(column => column.Max(Math.Abs)), double.Epsilon);
        var small = Matrix<double>.Build.Dense(size, size, (row, column) =>
            (basis.IsSymmetric ? (columns[column][row] + columns[row][column]) / 2 : columns[column][row]) / scale
        );
        var solved = small.Evd(basis.IsSymmetric ? Symmetricity.Symmetric : Symmetricity.Asymmetric);
        var pairs = new List<RitzPair>();
        for (var index = 0; index < size; index++)
        {
            var value = scale * solved.EigenValues[index];
            var real = solved.EigenVectors.Column(index);
            var imaginary = value.Imaginary == 0 ? 0 * real : solved.EigenVectors.Column(++index);
            var length = double.Hypot(real.L2Norm(), imaginary.L2Norm());
            double[] unit = [.. real / length];
            pairs.Add(new RitzPair(value, unit, [.. imaginary / length]));

            // A conjugate pair has its real and its imaginary part in neighbouring columns.
            if (value.Imaginary != 0)
                pairs.Add(new RitzPair(Complex.Conjugate(value), unit, [.. imaginary / -length]));
        }

        return [.. pairs.OrderByDescending(pair => pair.Value.Magnitude)];
    }
}
