namespace Geodynamics;

/// <summary>One of the user's functions at some fixed places, as it changes within a time step.</summary>
/// <param name="at">Gives its values at a time.</param>
internal sealed class Signal(Func<double, double[]> at)
{
    // A jump is what makes up at least this share of all that a signal does in an interval, and so is a plain peak.
    private const double Prominence = 0.25;

    // The share of an interval over which the slopes at its ends are taken.
    private const double Nudge = 1e-6;

    public double[] At(double time) => at(time);

    /// <summary>
    /// The first of some inner times at which it does what the first and the last time do not show. That is to leave
    /// the range between their values by far, or their chord by more than their own slopes explain.
    /// </summary>
    /// <param name="times">The times, in rising order.</param>
    /// <param name="negligible">The share of the change between the ends that a departure from the chord may have.</param>
    public double? FirstPulse(double[] times, double negligible)
    {
        if (times.Length < 3)
            return null;

        var (from, to) = (times[0], times[^1]);
        var (first, last) = (at(from), at(to));
        var (early, late) = (at(double.Lerp(from, to, Nudge)), at(double.Lerp(to, from, Nudge)));
        var (change, rounding) = (Distance(first, last), FieldMeasures.RoundOffRange * Size(last));
        var scores = Array.ConvertAll(times[1..^1], Score);
        var largest = scores.Max();
        return largest > 0 ? times[1 + Array.FindIndex(scores, score => score >= largest / 2)] : null;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Score(double time)
        {
            var (beyondRange, beyondChord) = (0.0, 0.0);
            var values = at(time);
            for (var place = 0; place < values.Length; place++)
            {
                var value = values[place];
                var rise = last[place] - first[place];
                var bend = Math.Max(
                    Math.Abs((early[place] - first[place]) / Nudge - rise),
                    Math.Abs((last[place] - late[place]) / Nudge - rise)
                );
                beyondRange += Interval.Empty.With(first[place]).With(last[place]).Excess(value);
                beyondChord += Math.Max(0, Math.Abs(value - first[place] - rise * (time - from) / (to - from)) - bend);
            }

            return Math.Max(beyondRange - Prominence * change, beyondChord - negligible * change) - rounding;
        }
    }

    /// <summary>
    /// A time before it has left its first values, if it jumps away from them or does nearly all of its change in the first
    /// quarter. An implicit step reads nothing at its start, and would miss those values.
    /// </summary>
    public double? EarlyChange(double from, double to, double negligible)
    {
        if (Jump(from, to) is { } jump)
            return double.Lerp(from, jump, 0.5);

        var quarter = double.Lerp(from, to, Prominence);
        var (first, then, last) = (at(from), at(quarter), at(to));
        return Prominence * Distance(first, then) > Distance(then, last) + negligible * Size(last) ? quarter : null;
    }

    /// <summary>The time of a jump, if its change stays in an interval that is halved to the last bit.</summary>
    public double? Jump(double from, double to)
    {
        var (early, late) = ((Time: from, Values: at(from)), (Time: to, Values: at(to)));
        var least = Prominence * Distance(early.Values, late.Values) + FieldMeasures.RoundOffRange * Size(late.Values);
        while (Distance(early.Values, late.Values) > least)
        {
            var time = double.Lerp(early.Time, late.Time, 0.5);
            if (time <= early.Time || time >= late.Time)
                return late.Time;

            var middle = (time, Values: at(time));
            (early, late) = Distance(early.Values, middle.Values) > least ? (early, middle) : (middle, late);
        }

        return null;
    }

    /// <summary>
    /// The first time, to the last bit, at which it reads a table at one of the knots, or starts or stops reading one.
    /// The argument need only be monotonic between two of the given times.
    /// </summary>
    public double? FirstKnot(double[] times)
    {
        var reads = ReadsAt(times[0]);
        foreach (var (start, end) in times.Zip(times.Skip(1)))
        {
            var next = ReadsAt(end);
            if (TableReads.Differ(reads, next))
                return Bisect(start, end);
            reads = next;
        }

        return null;

        double Bisect(double before, double after)
        {
            while (double.Lerp(before, after, 0.5) is var middle && middle > before && middle < after)
                (before, after) = TableReads.Differ(reads, ReadsAt(middle)) ? (before, middle) : (middle, after);
            return after;
        }

        Dictionary<double[], List<double>> ReadsAt(double time) => TableReads.During(() => at(time));
    }

    private static double Size(double[] values) => Vectors.SumOfMagnitudes(values);

    private static double Distance(double[] first, double[] second) => Size(Vectors.Difference(first, second));
}
