using System.Collections.Concurrent;

namespace Geodynamics;

/// <summary>
/// The linear multistep formulas of one time step, for steps of any lengths. A time derivative is the backward
/// difference (BDF) of the step's order, and the flow that advects is extrapolated from the earlier levels.
/// </summary>
internal sealed class StepFormula
{
    public const int HighestOrder = 3;

    /// <summary>
    /// Errors of one sign add up over n steps, but scattered ones only as √n. This is that gain in a run of 400 steps.
    /// </summary>
    public const double ScatterDiscount = 20;

    private readonly Snapshot[] earlier;
    private readonly double[] times;
    private ConcurrentDictionary<FieldName, Field>? pasts;

    /// <summary>The formulas of an order, or of the highest that the levels allow.</summary>
    /// <param name="time">The end of the step.</param>
    /// <param name="earlier">The levels before it, the newest first. Without any, the state is steady.</param>
    /// <param name="order">From 1.</param>
    public StepFormula(double time, Snapshot[] earlier, int order)
    {
        this.earlier = earlier;
        times = Array.ConvertAll(earlier, level => level.Time);
        Time = time;
        Order = Math.Min(order, earlier.Length);
        OnPast = [.. Through(Order, time).Select((weight, level) => weight / (time - times[level]))];
        Storage = OnPast.Sum();
    }

    public double Time { get; }

    /// <summary>Those of the earlier levels.</summary>
    public IReadOnlyList<double> Times => times;

    public int Order { get; }

    /// <summary>What multiplies the new value in its derivative.</summary>
    public double Storage { get; }

    /// <summary>What multiplies each of the newest levels in the derivative's past.</summary>
    public double[] OnPast { get; }

    /// <summary>What multiplies each of the newest levels in the flow that advects at the end.</summary>
    public double[] OnFlow => Through(FlowLevels, Time);

    public TimeDerivative Derivative => Order == 0 ? TimeDerivative.Steady : new TimeDerivative(Storage, Past);

    /// <summary>The lag of the flow is the larger error of a third-order step, so it gets one more level there.</summary>
    private int FlowLevels => Order == HighestOrder ? Order + 1 : Order;

    /// <summary>The same levels at another order.</summary>
    public StepFormula OfOrder(int order) => new(Time, earlier, order);

    /// <summary>The flow that advects at a time within the step.</summary>
    public Field Flow(double time) => Levels(FieldName.Flow).Combine(Through(FlowLevels, time));

    /// <summary>The value at the end on the polynomial of the formula's order, which needs one level more.</summary>
    public Field Predicted(IEnumerable<Field> levels) => levels.Combine(Through(Order + 1, Time));

    /// <summary>
    /// The local error of a value that the backward difference has given, from its distance to the prediction (Milne's
    /// device). The value may have a kink within the step. So levels count as no further apart than the step is long, and
    /// a miss passes for scatter only as far as the earlier levels show some too.
    /// </summary>
    /// <param name="size">The size of a sum of the new value and the earlier ones, for some weights.</param>
    public double ErrorOfValue(Func<double[], double> size)
    {
        var (whole, counted) = Miss(Order + 1, size);
        if (counted < whole)
            counted = Math.Max(counted, whole - ScatterDiscount * size(OfExpectedMiss(Order + 1)));
        return counted / (Storage * Math.Min(Time - times[Order], (Order + 1) * (Time - times[0])));
    }

    /// <summary>
    /// The same for the integral over the step of a rate that is extrapolated as the flow is. Where that has a level
    /// more, the backward difference may be the larger error.
    /// </summary>
    public double ErrorOfRate(Func<double[], double> size) =>
        Math.Max(Miss(FlowLevels, size).Counted, FlowLevels > Order ? Miss(Order, size).Counted / (Order + 1) : 0)
        / Storage;

    public IEnumerable<Field> Levels(FieldName name) => earlier.Select(level => level[name]);

    /// <summary>Lagrange's weights at a time, for so many of the newest levels if there are as many.</summary>
    public double[] Through(int count, double time)
    {
        var weights = new double[Math.Min(count, times.Length)];
        Array.Fill(weights, 1);
        for (var level = 0; level < weights.Length; level++)
        {
            foreach (var other in Enumerable.Range(0, weights.Length).Where(other => other != level))
                weights[level] *= (time - times[other]) / (times[level] - times[other]);
        }

        return weights;
    }

    private Field Past(FieldName name) =>
        (pasts ??= new(concurrencyLevel: 1, capacity: 1)).GetOrAdd(name, _ => Levels(name).Combine(OnPast));

    /// <summary>
    /// How far the new value lies from the polynomial through some levels. Below the highest order the history may be
    /// rough, as where tracers hop between cells. Then the trend through the recent levels counts in full, and the scatter
    /// about it far less.
    /// </summary>
    private (double Whole, double Counted) Miss(int count, Func<double[], double> size)
    {
        double[] weights = [1, .. Through(count, Time).Select(weight => -weight)];
        var whole = size(weights);

        // Levels that are far further apart than this step would hide a change that has just begun.
        double[] recent = [Time, .. times.TakeWhile(time => Time - time <= 2 * times.Length * (Time - times[0]))];
        if (Order == HighestOrder || recent.Length <= count + 1)
            return (whole, whole);

        var trend = size(Extrapolation.OnFit(recent, weights, degree: count));
        return (whole, Math.Max(Math.Min(whole, trend), whole / ScatterDiscount));
    }

    /// <summary>The weights of what one more level adds to the polynomial through some, at the end of the step.</summary>
    private double[] OfExpectedMiss(int count) =>
        [0, .. Vectors.Difference(Through(count + 1, Time), [.. Through(count, Time), 0])];
}
