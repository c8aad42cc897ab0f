namespace Geodynamics;

/// <summary>
/// The rates of the tracers through one step. They act for half of it before the tracers move and for half after, which
/// is of second order (Strang, 1968). The second half first acts in the predicted state, which gives the laws their
/// compositions, and again in the solved one, which gives the tracers their values.
/// </summary>
internal sealed class SplitRates
{
    private const double Half = 0.5;

    // A value that grows more than this many times in a step is only starting.
    private const double Onset = 1.3;

    // A value this small is the tail of an exponential in any units.
    private const double Nothing = 1e-30;

    private readonly Step step;
    private readonly Tracers start;
    private readonly Tracers halfway;
    private readonly Tracers arrived;
    private readonly IReadOnlyList<double> shares;
    private readonly Dictionary<Composition, IReadOnlyList<double>> earlyChanges = [];
    private (Surroundings Surroundings, Tracers Changed)? second;
    private StepError? error;

    /// <summary>Lets the first half act, and then moves the tracers.</summary>
    public SplitRates(Step step, Tracers start, Surroundings before, Func<Tracers, Tracers> advect)
    {
        this.step = step;
        this.start = start;
        halfway = start.AfterRates(before, _ => step.Duration / 2);
        var changing = Changing.ToArray();
        if (changing.Length == 0)
        {
            (shares, arrived) = ([], advect(halfway));
            return;
        }

        // Tracers come and go as they move, so each carries its own first change along.
        var notes = Array.ConvertAll(changing, NoteOn);
        var noted = halfway.Carrying([.. notes, Share]);
        var moved = advect(noted.With(notes.Zip(changing, (note, own) => (note, Changes(start, halfway, own)))));
        shares = moved.Values(Share);
        arrived = moved.WithoutLast();
        foreach (var (composition, note) in changing.Zip(notes))
        {
            earlyChanges[composition] = moved.Values(note);
            arrived = arrived.WithoutLast();
        }
    }

    /// <summary>The share of the step that is left to a tracer's rates once it has moved. One that enters has its own.</summary>
    public static Composition Share { get; } = new("(share of the step)", _ => Half) { Role = CompositionRole.Hidden };

    /// <summary>Gets the time that a tracer has been inside since it entered, if a part has added it to the tracers.</summary>
    public static Composition TimeInside { get; } = new("time_since_entry", _ => 0) { Role = CompositionRole.Hidden };

    /// <summary>Whether the second half has read anything of the state that it was given.</summary>
    public bool HasReadState => second!.Value.Surroundings.HasBeenRead;

    public bool HasReadFields => second!.Value.Surroundings.Fields.IsValueCreated;

    private IEnumerable<Composition> Changing => start.Compositions.Where(composition => composition.Rate is not null);

    /// <summary>The tracers after the second half, and after their rules if the user sees the result.</summary>
    public Tracers Finish(Surroundings after)
    {
        var changed = arrived.AfterRates(after, tracer => shares[tracer] * step.Duration);
        second = (after, changed);
        error = null;
        var length = step.Target.Time - (step.Start.LastSeen ?? step.Start.Time);
        return step.Target.IsSeen ? changed.AfterRules(after with { Step = length }) : changed;
    }

    public StepError Error() => error ??= Changing.Select(ErrorOf).Aggregate(StepError.None, StepError.Larger);

    private static Composition NoteOn(Composition composition) =>
        new($"(first change of {composition.Name})", _ => 0) { Role = CompositionRole.Hidden };

    /// <summary>A component of a tensor may be nothing but rounding, so it has the size of the largest.</summary>
    private static double SizeOfWhole(Tracers tracers, Composition composition) =>
        (composition.Tensor?.Components ?? [composition]).Max(component =>
            Math.Sqrt(tracers.Values(component).Average(value => value * value))
        );

    private static double[] Changes(Tracers before, Tracers after, Composition composition) =>
        [.. before.Values(composition).Zip(after.Values(composition), (old, next) => Math.Abs(next - old))];

    private static double MeanChange(Tracers before, Tracers after, Composition composition) =>
        Changes(before, after, composition).Average();

    /// <summary>
    /// The two halves of a change differ by a term of second order. The term of third order, which is the error, is
    /// about as much smaller again.
    /// </summary>
    private static double ErrorOfHalves(double early, double late) =>
        early == late ? 0 : Math.Pow(late - early, 2) / (early + late);

    /// <summary>
    /// The halves of a change are equal where a rate peaks, although the error is not zero there. So the witnesses take
    /// the second half again in two parts, which leaves a quarter of its error (Richardson's estimate).
    /// </summary>
    private double ErrorOfMidpointRule(Composition composition, Surroundings surroundings)
    {
        var few = arrived.Witnesses();
        var atOnce = few.AfterRates(surroundings, _ => step.Duration / 2);
        var inParts = AfterQuarter(AfterQuarter(few));
        var ofOneHalf = 4.0 / 3 * MeanChange(atOnce, inParts, composition);
        return 2 * ofOneHalf;

        Tracers AfterQuarter(Tracers tracers) => tracers.AfterRates(surroundings, _ => step.Duration / 4);
    }

    /// <summary>
    /// The error of the mean change counts in full. A steady flow keeps that mean constant, so each tracer's own error
    /// counts too, but as scatter, since it changes its sign along the path. One that has entered has no first half.
    /// </summary>
    private StepError ErrorOf(Composition composition)
    {
        var (surroundings, changed) = second!.Value;
        var lateChanges = Changes(arrived, changed, composition);
        var (early, late) = (MeanChange(start, halfway, composition), lateChanges.Average());
        var scatter = Enumerable
            .Range(0, arrived.Count)
            .Where(tracer => shares[tracer] == Half)
            .Sum(tracer => ErrorOfHalves(earlyChanges[composition][tracer], lateChanges[tracer]));
        var velocity = step.State.Velocity;
        var onTheWay =
            step.Duration
            * changed.BendOfRate(composition, surroundings, place => step.Duration * velocity.Value(place));
        var own = Math.Max(scatter / arrived.Count, onTheWay);
        var ofMean = Math.Max(ErrorOfHalves(early, late), ErrorOfMidpointRule(composition, surroundings));
        var missed = Math.Max(ofMean, own / StepFormula.ScatterDiscount);
        var size = Math.Max(SizeOfWhole(changed, composition), Math.Max(early + late, Nothing));

        // A value that starts from nothing has no size yet, but its rate says what it will come to.
        var isStarting = missed > 0 && size > Onset * SizeOfWhole(start, composition) && FollowsSurroundings();
        var scale = isStarting ? Math.Max(size, (early + late) * step.Horizon / step.Duration) : size;
        return StepError.Of($"the rate of '{composition.Name}'", missed, scale);

        // A rate that follows its own value may have run away instead.
        bool FollowsSurroundings()
        {
            var inHalfTheTime = MeanChange(
                arrived,
                arrived.AfterRates(surroundings, tracer => shares[tracer] * step.Duration / 2),
                composition
            );
            return Math.Abs(2 * inHalfTheTime - late) <= Math.Sqrt(step.Options.Accuracy) * late;
        }
    }
}
