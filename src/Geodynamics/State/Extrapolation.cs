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
    public static Field Polynomial(Snapshot[] levels, FieldName name, double time, int degree)
    {
        var weights = Weights(Array.ConvertAll(levels, level => level.Time), time, degree);
        var space = levels[0][name].Space;
        if (Array.Exists(levels, level => level[name].Space != space))
            throw new ArgumentException("The levels are in different spaces.", nameof(levels));
        var sum = new double[space.DofCount];
        for (var level = 0; level < levels.Length; level++)
            TensorPrimitives.MultiplyAdd(levels[level][name].Coefficients, weights[level], sum, sum);
        return new Field(sum, space);
    }

    /// <summary>What multiplies the value at each of some distinct times, to give the value at a later one.</summary>
    public static double[] Weights(double[] times, double time, int degree)
    {
        // Stieltjes' recurrence makes polynomials that are orthogonal over the times, with the later time as the
        // origin.
        var span = time - times.Min();
        var nodes = Array.ConvertAll(times, each => (each - time) / span);
        var weights = new double[times.Length];
        var lower = new OrthogonalPolynomial(new double[times.Length], AtOrigin: 0);
        var present = new OrthogonalPolynomial(Array.ConvertAll(nodes, _ => 1.0), AtOrigin: 1);
        for (var order = 0; order <= Math.Min(degree, times.Length - 1); order++)
        {
            TensorPrimitives.MultiplyAdd(present.Values, present.AtOrigin / present.Square, weights, weights);
            var next = present.Next(lower, nodes);
            lower = present;
            present = next;
        }

        return weights;
    }

    private sealed record OrthogonalPolynomial(double[] Values, double AtOrigin)
    {
        public double Square { get; } = Values.Sum(value => value * value);

        public OrthogonalPolynomial Next(OrthogonalPolynomial lower, double[] nodes)
        {
            var centre = Values.Zip(nodes, (value, node) => node * value * value).Sum() / Square;
            var ratio = lower.Square > 0 ? Square / lower.Square : 0;
            double[] values =
            [
                .. nodes.Select((node, index) => (node - centre) * Values[index] - ratio * lower.Values[index]),
            ];
            return new OrthogonalPolynomial(values, -centre * AtOrigin - ratio * lower.AtOrigin);
        }
    }
}
