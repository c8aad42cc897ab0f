using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Extrapolation by the least-squares polynomial, which passes through the values if there are few enough.
/// </summary>
internal static class Extrapolation
{
    /// <summary>A field at a later time, on the polynomial that best fits some levels.</summary>
    public static Field Polynomial(Snapshot[] levels, FieldName name, double time, int degree) =>
        levels
            .Select(level => level[name])
            .Combine(Weights(Array.ConvertAll(levels, level => level.Time), time, degree));

    /// <summary>What multiplies the value at each of some distinct times, to give the value at a later one.</summary>
    public static double[] Weights(double[] times, double time, int degree)
    {
        // The value that the fit to all the times leaves unchanged at the later one is that of the fit to the others.
        var shares = OnFit([time, .. times], [1], Math.Min(degree, times.Length - 1))[1..];
        TensorPrimitives.Divide(shares, shares.Sum(), shares);
        return shares;
    }

    /// <summary>The weights on values at some times that act as given weights on the first few do on their fit.</summary>
    public static double[] OnFit(double[] times, double[] weights, int degree)
    {
        // Arnoldi's method makes polynomials that are orthonormal over the times.
        var span = times.Max() - times.Min();
        var nodes = Array.ConvertAll(times, time => (time - times[0]) / span);
        var basis = new KrylovBasis(values => [.. values.Zip(nodes, (value, node) => node * value)], weight: null);
        basis.Add(Array.ConvertAll(nodes, _ => 1.0));
        for (var order = 1; order <= degree; order++)
            basis.Add([.. basis.Images[^1]]);

        var amounts = basis.Vectors.Select(polynomial =>
            TensorPrimitives.Dot<double>(polynomial.AsSpan(0, weights.Length), weights)
        );
        return Vectors.Combine(basis.Vectors, [.. amounts]);
    }
}
