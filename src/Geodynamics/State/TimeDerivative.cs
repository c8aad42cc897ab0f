namespace Geodynamics;

/// <summary>
/// A difference formula for the time derivative of a field f: ∂f/∂t = storage · f − past. The default is steady.
/// </summary>
internal readonly record struct TimeDerivative(double Storage, Field? Past)
{
    public static TimeDerivative Steady => default;

    /// <summary>
    /// The backward difference of second order from some earlier levels, the newest first, or of first order from one.
    /// </summary>
    public static TimeDerivative Backward(FieldName name, double time, IReadOnlyList<Snapshot> earlier)
    {
        if (earlier.Count == 0)
            return Steady;
        var (storage, weights) = Weights(time, earlier);
        return new TimeDerivative(storage, earlier.Select(level => level[name]).Combine(weights));
    }

    /// <summary>That formula's storage, and what multiplies each of the one or two newest levels in its past.</summary>
    public static (double Storage, double[] OnLevels) Weights(double time, IReadOnlyList<Snapshot> earlier)
    {
        var step = time - earlier[0].Time;
        if (earlier.Count == 1)
            return (1 / step, [1 / step]);
        var ratio = step / (earlier[0].Time - earlier[1].Time);
        var storage = (1 + 2 * ratio) / ((1 + ratio) * step);
        return (storage, [(1 + ratio) / step, -ratio * ratio / ((1 + ratio) * step)]);
    }
}
