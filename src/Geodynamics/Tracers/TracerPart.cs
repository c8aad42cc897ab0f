namespace Geodynamics;

/// <summary>
/// The tracers' share of a run. Their rates act for half of each step before they move and for half after, which is of
/// second order (Strang, 1968). The second half first acts in the predicted state, which gives the laws their
/// compositions, and again in the solved one, which gives the tracers their values.
/// </summary>
/// <param name="own">The tracers with which the model starts.</param>
internal sealed class TracerPart(Tracers own) : StepPart
{
    // So many tracers stand for all, where their rates are searched for pulses in time.
    private const int Witnesses = 500;

    // A value that grows more than this many times in a step is only starting.
    private const double Onset = 1.3;

    // A value this small is the tail of an exponential in any units.
    private const double Nothing = 1e-30;

    private readonly Composition[] changing = [.. own.Compositions.Where(composition => composition.Rate is not null)];

    // The step that is being taken: the tracers before its second half, what that first reads, and the changes in each.
    private (Tracers Arrived, Surroundings Predicted)? current;
    private double[] firstChanges = [];
    private double[] secondChanges = [];

    public static Tracers In(PartStates states) => states.Get<TracerHistory>()!.Tracers;

    public override PartState Begin(Mesh mesh, double time, PartStates? earlier)
    {
        var placed = own.On(mesh);
        return new TracerHistory((earlier?.Get<TracerHistory>()?.Tracers.CarryOver(placed) ?? placed).Balanced());
    }

    public override PartState Read(Archive archive, Mesh mesh) => TracerHistory.Read(archive, mesh, own);

    public override History AfterFirstFlow(CoupledEquations equations, History start) =>
        start with
        {
            Parts = Record(start.Parts, start.Time, equations.Tabulate(start.Present)),
        };

    public override void BeforeSolves(Step step)
    {
        var start = In(step.Parts);
        if (step.IsTrial)
        {
            var mesh = step.Equations.Layer.Mesh;
            step.Parts = step.Parts.With(new TracerHistory(start.Mesh == mesh ? start : start.MovedWith(mesh)));
            return;
        }

        // The flow before a first step may belong to other laws, so the trial's takes its place.
        var atStart = TracerSurroundings.Of(step, step.EquationsAtStart, step.Start.Present);
        var flow = step.Trial is { } trial ? TracerSurroundings.Of(step, trial.Equations, trial.State) : atStart;
        var before = flow with { Time = step.Start.LawTime, Temperature = atStart.Temperature };
        var halfway = start.AfterRates(before, step.Duration / 2);
        firstChanges = Changes(start, halfway);

        var predicted = step.State.Temperature;
        current = (Advect(halfway, step), flow with { Time = step.Time, Temperature = new(() => predicted) });
        step.Parts = step.Parts.With(new TracerHistory(SecondHalf(step, current.Value.Predicted)));
    }

    public override void AfterFlow(Step step)
    {
        if (step.IsTrial)
            return;

        if (current!.Value.Predicted.HasBeenRead)
        {
            var corrected = SecondHalf(step, TracerSurroundings.Of(step, step.Equations, step.State));
            var values = own.Compositions.Select(composition => (composition, corrected.Values(composition).ToArray()));
            step.Parts = step.Parts.With(new TracerHistory(In(step.Parts).With(values)));
        }

        if (step.Target.IsSeen)
            step.Parts = Record(step.Parts, step.Target.Time, step.Equations.Tabulate(step.State));
    }

    /// <summary>
    /// The two halves of a change differ by a term of second order. The term of third order, which is the error, is
    /// about as much smaller again.
    /// </summary>
    public override StepError Error(Step step, StepFormula formula)
    {
        return changing.Select(Of).Aggregate(StepError.None, StepError.Larger);

        StepError Of(Composition composition, int index)
        {
            var (first, second) = (firstChanges[index], secondChanges[index]);
            var error = first == second ? 0 : Math.Pow(second - first, 2) / (first + second);
            var size = Math.Max(Size(In(step.Parts), composition), Math.Max(first + second, Nothing));

            // A value that starts from nothing has no size yet, but its rate says what it will come to.
            var isStarting =
                error > 0 && size > Onset * Size(In(step.Start.Parts), composition) && IsForced(step, index);
            var scale = isStarting ? Math.Max(size, (first + second) * step.Horizon / step.Duration) : size;
            return StepError.Of($"the rate of '{composition.Name}'", error, scale);
        }
    }

    public override IEnumerable<Func<double, double[]>> Forcing(Step step, Func<double, Field> temperature)
    {
        var surroundings = TracerSurroundings.Of(step, step.Equations, step.State);
        var tracers = In(step.Parts);
        foreach (var composition in own.Compositions)
        {
            foreach (var law in new[] { composition.Rate, composition.Rule }.OfType<Func<TracerState, double>>())
                yield return time => tracers.Evaluate(composition, law, At(time), Witnesses);
            if (composition.Inflow is { } inflow)
                yield return time =>
                    tracers.Mesh.Sample([.. tracers.Mesh.OuterFacets.Order()], degree: 1, facet =>
                        inflow(facet.Position, surroundings.Readings.Time(time))
                    );
        }

        Surroundings At(double time) => surroundings with { Time = time, Temperature = new(() => temperature(time)) };
    }

    private static double Size(Tracers tracers, Composition composition) =>
        Math.Sqrt(tracers.Values(composition).Average(value => value * value));

    /// <summary>Adds a point of a solved state to each path.</summary>
    private static PartStates Record(PartStates states, double time, MaterialTable table) =>
        states.With(new TracerHistory(In(states).Recorded(time, table.Temperature, () => table.Pressure)));

    /// <summary>On a moving mesh, tracers move relative to it, where it is halfway through the step.</summary>
    private static Tracers Advect(Tracers tracers, Step step)
    {
        var domain = step.Halfway?.Domain ?? step.Equations.Domain;
        var space = step.Halfway is null ? step.State.Flow.Space : step.State.Flow.Space.On(domain.Mesh);
        var start = domain.Velocity(step.Levels[0].Flow.In(space), step.Start.LawTime);
        var end = domain.Velocity(step.State.Flow.In(space), step.Time);
        var midTime = step.Time - step.Duration / 2;
        var middle = domain.Velocity(step.Formula.Flow(midTime).In(space), midTime);
        var advection = new AdvectionStep(start, end, step.Duration, step.Options.TracerMethod)
        {
            Middle = middle,
            Time = step.Time,
        };
        if (tracers.Compositions.Any(composition => composition.Inflow is not null))
            step.Equations.Laws.Readings.Time(step.Time);
        if (step.Halfway is not { } halfway)
            return tracers.Advect(advection);

        advection = advection with
        {
            Counterflow = halfway.Counterflow(),
            SurfaceFacets = halfway.MaterialFacets,
            Deposition = tracers.Population is null ? null : halfway.Deposition,
        };
        return tracers.MovedWith(domain.Mesh).Advect(advection).MovedWith(step.Equations.Layer.Mesh);
    }

    /// <summary>The tracers after the second half of their rates, and after their rules if the user sees the result.</summary>
    private Tracers SecondHalf(Step step, Surroundings surroundings)
    {
        var arrived = current!.Value.Arrived;
        var tracers = arrived.AfterRates(surroundings, step.Duration / 2);
        secondChanges = Changes(arrived, tracers);
        var length = step.Target.Time - (step.Start.LastSeen ?? step.Start.Time);
        return step.Target.IsSeen ? tracers.AfterRules(surroundings with { Step = length }) : tracers;
    }

    /// <summary>Whether a composition's rate follows its surroundings, and hardly its own value, which may have run away.</summary>
    private bool IsForced(Step step, int index)
    {
        var (arrived, surroundings) = (current!.Value.Arrived, TracerSurroundings.Of(step, step.Equations, step.State));
        var inHalfTheTime = Changes(arrived, arrived.AfterRates(surroundings, step.Duration / 4))[index];
        return Math.Abs(2 * inHalfTheTime - secondChanges[index])
            <= Math.Sqrt(step.Options.Accuracy) * secondChanges[index];
    }

    /// <summary>The mean size of the change of each composition that has a rate.</summary>
    private double[] Changes(Tracers before, Tracers after) =>
        Array.ConvertAll(changing, composition =>
            before.Values(composition).Zip(after.Values(composition), (old, next) => Math.Abs(next - old)).Average()
        );
}
