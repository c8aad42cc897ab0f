using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Extrapolation by the least-squares polynomial, which passes through the values if there are few enough.
/// </summary>
internal static class Extrapolation
{
    /// <summary>A field at a later time, on the straight line through the two newest levels.</summary>
    public static Field Linear(Snapshot[] levels, FieldName name, double time) =>
        Polynomial([.. levels.Take(2)], name, time, degree: 1);

    /// <summary>A field at a later time, on the polynomial that best fits some levels.</summary>
    public static Field Polynomial(Snapshot[] levels, FieldName name, double time, int degree) =>
        levels
            .Select(level => level[name])
            .Combine(Weights(Array.ConvertAll(levels, level => level.Time), time, degree));

    /// <summary>What multiplies the value at each of some distinct times, to give the value at a later one.</summary>
    public static double[] Weights(double[] times, double time, int degree)
    {
        // Arnoldi's method makes polynomials that are orthonormal over all the times, the later one last.
        var span = time - times.Min();
        double[] nodes = [.. times.Select(each => (each - time) / span), 0];
        var basis = new KrylovBasis(values => [.. values.Zip(nodes, (value, node) => node * value)], weight: null);
        basis.Add(Array.ConvertAll(nodes, _ => 1.0));
        for (var order = 1; order <= Math.Min(degree, times.Length - 1); order++)
            basis.Add([.. basis.Images[^1]]);

        // The value that the fit to all the times leaves unchanged there is that of the fit to the earlier ones.
        var shares = KrylovBasis.Combine(basis.Vectors, [.. basis.Vectors.Select(polynomial => polynomial[^1])])[..^1];
        TensorPrimitives.Divide(shares, shares.Sum(), shares);
        return shares;
    }
}
