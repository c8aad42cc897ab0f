using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Looks inside a time step at everything that reads the time. A step sees such a forcing only at its ends, so its
/// error says nothing of a pulse between them. The scan samples the user's functions in one frozen state, which needs
/// no solve.
/// </summary>
/// <param name="signals">Each gives the values of one function at some fixed places, for any time.</param>
/// <param name="history">The history at the step's start.</param>
/// <param name="endTime">The end of the run.</param>
internal sealed class ForcingScan(Func<double, double[]>[] signals, History history, double endTime)
{
    // A pulse is found if it lasts for one of so many parts of the run.
    private const int SamplesPerRun = 500;

    // A pulse, or a jump, is what makes up at least this share of all that a signal does within the step.
    private const double Prominence = 0.25;

    private readonly double from = history.LawTime;

    /// <summary>The scan for a step that has just been tried, or null if nothing has read the time in it.</summary>
    public static ForcingScan? Of(
        CoupledEquations equations,
        History history,
        IEnumerable<Func<double, double[]>> ofParts,
        double endTime
    )
    {
        var readings = equations.Laws.Readings;
        var ofLaws = readings.OfTime ? OfLaws(equations, history.Present).Concat(ofParts).Where(ReadsTime) : [];
        Func<double, double[]>[] signals = [.. equations.All.SelectMany(equation => equation.Forcing()), .. ofLaws];
        return signals.Length == 0 ? null : new ForcingScan(signals, history, endTime);

        bool ReadsTime(Func<double, double[]> signal)
        {
            readings.Clear();
            signal(history.LawTime);
            return readings.OfTime;
        }
    }

    /// <summary>Where a step that was to end at some time must stop instead, or null if it need not.</summary>
    /// <param name="to">That time.</param>
    /// <param name="looksForJump">Whether to search for a jump between the ends, which the step's error suggests.</param>
    public StepTarget? FirstStop(double to, bool looksForJump)
    {
        var knot = FirstKnot(to);
        var end = knot is { } time ? time - History.Resolution(time) : to;
        var peak = FirstPeak(end);
        if ((peak is not null || looksForJump) && FirstJump(peak ?? end) is { } jump)
            return new StepTarget(jump, StepLimit.Event, IsEvent: true);
        return (peak ?? knot) is { } stop ? new StepTarget(stop, StepLimit.Event, IsEvent: peak is null) : null;
    }

    private static IEnumerable<Func<double, double[]>> OfLaws(CoupledEquations equations, Snapshot state)
    {
        var table = equations.Tabulate(state);
        foreach (var property in equations.Laws.Properties)
            yield return time =>
                Sample(equations.Layer.Mesh, table.At(time), (then, point) => then.Evaluate(property, point));
        if (equations.Laws.Viscosity is null)
            yield break;

        var velocity = equations.Momentum.FlowIn(table).Velocity;
        yield return time =>
            Sample(velocity.Mesh, table.At(time), (then, point) =>
                Math.Log(then.ViscosityAt(point, table.StrainRate(velocity, point)))
            );

        static double[] Sample(Mesh mesh, MaterialTable then, Func<MaterialTable, MeshPoint, double> law) =>
            mesh.AtCentroids(point => law(then, point));
    }

    private static double Size(double[] values) => TensorPrimitives.SumOfMagnitudes<double>(values);

    private static double Distance(double[] first, double[] second) => Size(Vectors.Difference(first, second));

    /// <summary>The first of some inner times at which a signal lies far outside what the first and the last show of it.</summary>
    private static double? FirstPeak(Func<double, double[]> signal, double[] times)
    {
        var (first, last) = (signal(times[0]), signal(times[^1]));
        var ends = first.Zip(last, (one, other) => Interval.Empty.With(one).With(other)).ToArray();
        var excesses = Array.ConvertAll(times[1..^1], time =>
            ends.Zip(signal(time), (range, value) => range.Excess(value)).Sum()
        );
        var largest = excesses.Max();
        var isProminent = largest > Prominence * Distance(first, last) + FieldMeasures.RoundOffRange * Size(last);
        return isProminent ? times[1 + Array.FindIndex(excesses, excess => excess >= largest / 2)] : null;
    }

    private double? FirstPeak(double to)
    {
        var run = double.IsFinite(endTime) ? endTime - history.Levels[^1].Time : Math.Max(Math.Abs(to), to - from);
        var count = (int)Math.Ceiling(SamplesPerRun * (to - from) / run);
        if (count < 2)
            return null;

        double[] times =
        [
            .. Enumerable.Range(0, count + 1).Select(index => double.Lerp(from, to, (double)index / count)),
        ];
        return signals.Min(signal => FirstPeak(signal, times));
    }

    /// <summary>The first time, to the last bit, at which the argument of a table reaches one of its knots.</summary>
    private double? FirstKnot(double to)
    {
        var before = from + StepTarget.Apart(from);
        var atStart = before < to ? ReadsAt(before) : [];
        if (atStart.Count == 0 || !HasPassedKnot(to))
            return null;

        while (double.Lerp(before, to, 0.5) is var middle && middle > before && middle < to)
            (before, to) = HasPassedKnot(middle) ? (before, middle) : (middle, to);
        return to;

        bool HasPassedKnot(double time) =>
            ReadsAt(time)
                .Any(read =>
                    atStart.TryGetValue(read.Key, out var first) && IsKnotBetween(read.Key, first, read.Value)
                );

        Dictionary<double[], double> ReadsAt(double time) =>
            TableReads.During(() => Array.ForEach(signals, signal => signal(time)));

        static bool IsKnotBetween(double[] knots, double first, double last) =>
            Array.Exists(knots, knot => (knot > first && knot <= last) || (knot < first && knot >= last));
    }

    private double? FirstJump(double to) => signals.Min(signal => Jump(signal, to));

    /// <summary>The time of a jump, if a signal's change stays in an interval that is halved to the last bit.</summary>
    private double? Jump(Func<double, double[]> signal, double to)
    {
        var (early, late) = ((Time: from, Values: signal(from)), (Time: to, Values: signal(to)));
        var least = Prominence * Distance(early.Values, late.Values) + FieldMeasures.RoundOffRange * Size(late.Values);
        while (Distance(early.Values, late.Values) > least)
        {
            var time = double.Lerp(early.Time, late.Time, 0.5);
            if (time <= early.Time || time >= late.Time)
                return late.Time;

            var middle = (time, Values: signal(time));
            (early, late) = Distance(early.Values, middle.Values) > least ? (early, middle) : (middle, late);
        }

        return null;
    }
}
