using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// The limited-memory BFGS method (Nocedal, 1980), projected on bounds. MathNet's bounded one keeps a dense matrix,
/// which a field is too large for.
/// </summary>
/// <param name="masses">The weight of each coefficient, so that small cells do not lag behind.</param>
/// <param name="lowest">The lower bound of every coefficient.</param>
/// <param name="highest">The upper one.</param>
internal sealed class BoundedDescent(double[] masses, double lowest, double highest)
{
    private const int Memory = 20;
    private const int MostShortenings = 20;
    private const double Shortening = 0.3;

    // A step must gain this share of what its slope promises.
    private const double SufficientGain = 1e-4;

    private readonly List<(double[] Step, double[] GradientChange)> pairs = [];

    /// <summary>Each better point after a start within the bounds, until no step gains.</summary>
    /// <param name="start">The start.</param>
    /// <param name="evaluate">The result at some coefficients, or null if there is none.</param>
    /// <param name="read">The coefficients, the value and the gradient of a result.</param>
    /// <param name="firstChange">The largest change of a coefficient while nothing is known of the curvature.</param>
    public IEnumerable<T> From<T>(
        T start,
        Func<double[], T?> evaluate,
        Func<T, (double[] At, double Value, double[] Gradient)> read,
        double firstChange
    )
        where T : class
    {
        var here = read(start);
        while (true)
        {
            var next = SearchLine(Direction(here.At, here.Gradient, firstChange));
            if (next is null && pairs.Count == 0)
                yield break;
            if (next is null)
            {
                pairs.Clear();
                continue;
            }

            var there = read(next);
            pairs.Add((Vectors.Difference(there.At, here.At), Vectors.Difference(there.Gradient, here.Gradient)));
            pairs.RemoveRange(0, Math.Max(0, pairs.Count - Memory));
            here = there;
            yield return next;
        }

        T? SearchLine(double[] direction)
        {
            for (var attempt = 0; attempt < MostShortenings; attempt++)
            {
                var share = Math.Pow(Shortening, attempt);
                double[] trial =
                [
                    .. here.At.Zip(direction, (value, change) => Math.Clamp(value + share * change, lowest, highest)),
                ];
                var promised = TensorPrimitives.Dot<double>(here.Gradient, Vectors.Difference(trial, here.At));
                if (
                    promised < 0
                    && evaluate(trial) is { } result
                    && read(result).Value < here.Value + SufficientGain * promised
                )
                    return result;
            }

            return null;
        }
    }

    /// <summary>The two-loop recursion, over the coefficients that no bound holds.</summary>
    private double[] Direction(double[] at, double[] gradient, double firstChange)
    {
        double[] free =
        [
            .. at.Zip(gradient, (value, slope) =>
                (value <= lowest && slope > 0) || (value >= highest && slope < 0) ? 0.0 : 1.0
            ),
        ];
        var usable = pairs
            .Select(pair => (Step: Product(pair.Step, free), Change: Product(pair.GradientChange, free)))
            .Select(pair => (pair.Step, pair.Change, Curvature: TensorPrimitives.Dot<double>(pair.Step, pair.Change)))
            .Where(pair => pair.Curvature > 0)
            .ToArray();
        var direction = Product(gradient, free);
        var amounts = new Stack<double>();
        foreach (var (step, change, curvature) in usable.Reverse())
        {
            amounts.Push(TensorPrimitives.Dot<double>(step, direction) / curvature);
            TensorPrimitives.MultiplyAdd(change, -amounts.Peek(), direction, direction);
        }

        TensorPrimitives.Divide(direction, masses, direction);
        var scale = usable is [.., var newest]
            ? newest.Curvature / newest.Change.Zip(masses, (change, mass) => change * change / mass).Sum()
            : firstChange / Math.Abs(TensorPrimitives.MaxMagnitude<double>(direction));
        TensorPrimitives.Multiply(direction, double.IsFinite(scale) ? scale : 0, direction);
        foreach (var (step, change, curvature) in usable)
            TensorPrimitives.MultiplyAdd(
                step,
                amounts.Pop() - TensorPrimitives.Dot<double>(change, direction) / curvature,
                direction,
                direction
            );
        TensorPrimitives.Negate<double>(direction, direction);
        return direction;
    }

    private static double[] Product(double[] first, double[] second)
    {
        var product = new double[first.Length];
        TensorPrimitives.Multiply(first, second, product);
        return product;
    }
}
