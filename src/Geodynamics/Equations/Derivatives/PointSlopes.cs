using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// The derivatives of some quantities by each input, point by point, from central differences. So no law and no term
/// states a derivative of its own. An input that is not read, or changes nothing, costs nothing later.
/// </summary>
internal sealed class PointSlopes
{
    // For each input, an array for each quantity, or null where that is zero.
    private readonly Dictionary<Variable, double[]?[]> slopes = [];

    /// <summary>Differentiates quantities that are given as one array each.</summary>
    public PointSlopes(
        LinearisedState state,
        PointTable points,
        Func<MaterialTable, TimeDerivative, double[][]> quantities
    )
    {
        Points = points;
        MaterialTable? witness = null;
        foreach (var input in state.Variables.Where(each => witness is null || witness.HasRead(each.Input)))
        {
            var (above, derivativeAbove, size) = state.Nudge(input, 1);
            var (below, derivativeBelow, _) = state.Nudge(input, -1);
            var upper = quantities(above, derivativeAbove);
            var lower = quantities(below, derivativeBelow);
            witness ??= above;
            var found = upper.Zip(lower, (high, low) => Difference(high, low, 2 * size)).ToArray();
            if (found.Any(slope => slope is not null))
                slopes[input] = found;
        }
    }

    /// <summary>Differentiates one quantity of the material alone.</summary>
    public PointSlopes(LinearisedState state, PointTable points, Func<MaterialTable, double[]> quantity)
        : this(state, points, (table, _) => [quantity(table)]) { }

    public PointTable Points { get; }

    public bool IsZero => slopes.Count == 0;

    public bool DependsOn(Variable input) => slopes.ContainsKey(input);

    /// <summary>Whether a quantity depends on anything.</summary>
    public bool Varies(int quantity) => slopes.Values.Any(each => each[quantity] is not null);

    /// <summary>
    /// The derivative by an input of the weighted sum of the quantities at each point; null for zero.
    /// </summary>
    public double[]? Weigh(Variable input, double[][] weights)
    {
        if (!slopes.TryGetValue(input, out var own))
            return null;
        var sum = new double[Points.Length];
        foreach (var (slope, weight) in own.Zip(weights).Where(pair => pair.First is not null))
            TensorPrimitives.MultiplyAdd<double>(slope, weight, sum, sum);
        return sum;
    }

    private static double[]? Difference(double[] upper, double[] lower, double distance)
    {
        if (upper.AsSpan().SequenceEqual(lower))
            return null;
        var slope = Vectors.Difference(upper, lower, distance);
        return double.IsFinite(TensorPrimitives.Sum(slope))
            ? slope
            : throw new ArithmeticException(
                "A law or a functional is not finite just beside this state, so it has no derivative."
            );
    }
}
