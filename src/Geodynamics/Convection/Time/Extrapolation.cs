using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>Extrapolation by the least-squares polynomial, which passes through the values if there are few enough.</summary>
internal static class Extrapolation
{
    /// <summary>What multiplies the value at each of some distinct times, to give the value at a later one.</summary>
    public static double[] Weights(double[] times, double time, int degree)
    {
        // Stieltjes' recurrence makes polynomials that are orthogonal over the times, with the later time as the origin.
        var (count, span) = (times.Length, time - times.Min());
        var (nodes, weights) = (Array.ConvertAll(times, each => (each - time) / span), new double[count]);
        var (values, lower, atOrigin, lowerAtOrigin, lowerSquare) = (Array.ConvertAll(nodes, _ => 1.0), new double[count], 1.0, 0.0, 1.0);
        for (var order = 0; order <= Math.Min(degree, count - 1); order++)
        {
            var square = values.Sum(value => value * value);
            TensorPrimitives.MultiplyAdd(values, atOrigin / square, weights, weights);
            var (centre, ratio) = (values.Zip(nodes, (value, node) => node * value * value).Sum() / square, square / lowerSquare);
            (values, lower) = ([.. nodes.Select((node, index) => (node - centre) * values[index] - ratio * lower[index])], values);
            (atOrigin, lowerAtOrigin, lowerSquare) = (-centre * atOrigin - ratio * lowerAtOrigin, atOrigin, square);
        }

        return weights;
    }
}
