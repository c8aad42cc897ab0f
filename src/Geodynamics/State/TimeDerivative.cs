namespace Geodynamics;

/// <summary>
/// A difference formula for the time derivative of a field f: ∂f/∂t = storage · f − past. The default is steady.
/// </summary>
internal readonly record struct TimeDerivative(double Storage, Field? Past)
{
    public static TimeDerivative Steady => default;

    public static TimeDerivative BackwardEuler(double step, Field previous) => new(1 / step, 1 / step * previous);

    /// <summary>
    /// The backward difference of second order from some earlier levels, the newest first, or of first order from one.
    /// </summary>
    public static TimeDerivative Backward(FieldName name, double time, IReadOnlyList<Snapshot> earlier)
    {
        if (earlier.Count == 0)
            return Steady;
        var step = time - earlier[0].Time;
        if (earlier.Count == 1)
            return BackwardEuler(step, earlier[0][name]);
        var ratio = step / (earlier[0].Time - earlier[1].Time);
        var storage = (1 + 2 * ratio) / ((1 + ratio) * step);
        var newestWeight = (1 + ratio) / step;
        var olderWeight = -ratio * ratio / ((1 + ratio) * step);
        return new TimeDerivative(storage, (newestWeight * earlier[0][name]).Plus(olderWeight, earlier[1][name]));
    }
}
