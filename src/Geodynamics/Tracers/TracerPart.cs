namespace Geodynamics;

/// <summary>
/// The tracers' share of a run. They move with the extrapolated flow, between the two halves of their
/// <see cref="SplitRates"/>.
/// </summary>
/// <param name="own">The tracers with which the model starts, weighed and with all that it keeps on them.</param>
/// <param name="source">The same as the user gave them.</param>
/// <param name="lists">The lists of materials whose shares they carry.</param>
internal sealed class TracerPart(Tracers own, Tracers source, MaterialList[] lists) : StepPart
{
    private SplitRates? current;

    public override bool SamplesState =>
        own.Compositions.Any(composition => composition.Rule is not null) && current!.HasReadState;

    public static Tracers In(PartStates states) => states.Get<TracerHistory>()!.Tracers;

    public override PartState Begin(Mesh mesh, double time, History? earlier)
    {
        var placed = own.On(mesh).SeededAs(source);
        var carried = earlier?.Parts.Get<TracerHistory>()?.Tracers.CarryOver(placed) ?? placed;

        // A composition that the other model has as a field goes on from that.
        var fields = earlier?.Present.Transported.Where(name => name.IsOwn) ?? [];
        var sampled = own.Compositions.Join(
            fields,
            each => each.Name,
            name => name.Text,
            (each, name) => (each, Sample(earlier!.Present[name]))
        );
        return new TracerHistory(Checked((sampled.Any() ? carried.With(sampled) : carried).Balanced()));

        double[] Sample(Field field)
        {
            var other = field.Space.Mesh;
            return [.. carried.Positions.Select(position => field.Value(other.PointAt(other.Nearest(position))))];
        }
    }

    public override PartState Read(Archive archive, Mesh mesh) =>
        new TracerHistory(TracerHistory.Read(archive, mesh, own).SeededAs(source));

    /// <summary>A model that follows more tracers than the stored run adds them as in any handover.</summary>
    public override bool Fits(CoupledEquations equations, History stored) =>
        own.Followed.Length <= In(stored.Parts).Followed.Length;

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
        var before = flow with { Time = step.Start.LawTime, Fields = atStart.Fields };
        var predicted = step.State;
        var after = flow with { Time = step.Time, Fields = new(() => predicted) };
        current = new SplitRates(step, start, before, tracers => Advect(tracers, step));
        step.Parts = step.Parts.With(new TracerHistory(current.Finish(after)));
    }

    public override void AfterFlow(Step step)
    {
        if (step.IsTrial)
            return;

        if (current!.HasReadState)
        {
            var corrected = current.Finish(TracerSurroundings.Of(step, step.Equations, step.State));
            var values = own.Compositions.Select(composition => (composition, corrected.Values(composition).ToArray()));
            step.Parts = step.Parts.With(new TracerHistory(In(step.Parts).With(values)));
        }

        if (step.Target.IsSeen)
            step.Parts = Record(step.Parts, step.Target.Time, step.Equations.Tabulate(step.State));
    }

    /// <summary>A try that is rejected may stray, so only an accepted state is checked.</summary>
    public override void Accept(CoupledEquations equations, History history, TimeStepping options)
    {
        var tracers = In(history.Parts);
        if (
            own.Compositions.Any(composition =>
                (composition.Rate ?? composition.Rule) is not null || composition.Inflow is not null
            )
        )
            Checked(tracers);
        if (options.MassTolerance is not { } tolerance)
            return;

        var magnitudes = tracers.With(
            own.Compositions.Select(each => (each, tracers.Values(each).Select(Math.Abs).ToArray()))
        );
        foreach (var composition in own.Compositions)
        {
            var (carried, seen) = (tracers.MassOf(composition), equations.Domain.MassOf(tracers.Project(composition)));
            if (Math.Abs(seen - carried) > tolerance * magnitudes.MassOf(composition))
                throw new InvalidOperationException(
                    Invariant(
                        $"At time {history.Time}, the tracers carry the mass {carried:G4} of '{composition.Name}', but its "
                    )
                        + Invariant($"field holds {seen:G4}, which is beyond the MassTolerance of {tolerance}. ")
                        + "Seed more tracers, or keep their number within bounds."
                );
        }
    }

    /// <summary>The tracers, once their shares are known to make sense.</summary>
    public Tracers Checked(Tracers tracers)
    {
        foreach (var list in lists.Where(list => list.Shares.All(tracers.Compositions.Contains)))
            list.Require(tracers.Positions, tracers.Values);
        return tracers;
    }

    public override StepError Error(Step step, StepFormula formula) =>
        SamplesState && current!.HasReadFields
            ? step
                .Equations.Advected.Select(equation => MissedAlongPaths(step, equation.Unknown))
                .Aggregate(current.Error(), StepError.Larger)
            : current!.Error();

    public override IEnumerable<Func<double, double[]>> Forcing(Step step, Func<double, Snapshot> state)
    {
        var surroundings = TracerSurroundings.Of(step, step.Equations, step.State);
        var tracers = In(step.Parts);
        foreach (var composition in own.Compositions)
        {
            foreach (var law in new[] { composition.Rate, composition.Rule }.OfType<Func<TracerState, double>>())
                yield return time => tracers.Evaluate(composition, law, At(time), Others(composition, state(time)));
            if (composition.Inflow is { } inflow)
                yield return time =>
                    tracers.Mesh.Sample([.. tracers.Mesh.OuterFacets.Order()], degree: 1, facet =>
                        inflow(facet.Position, surroundings.Readings.Time(time))
                    );
        }

        // A rate follows its own value within a step, but may pass over a window in another's.
        (Composition, Field)[] Others(Composition asking, Snapshot then) =>
            [
                .. own
                    .Compositions.Where(other => then != step.State && other != asking && other.Rate is not null)
                    .Select(other => (other, then.Compositions[other])),
            ];

        Surroundings At(double time) => surroundings with { Time = time, Fields = new(() => state(time)) };
    }

    /// <summary>
    /// How far a field along the paths bends away from its chord within a step, even where it is steady. A rule
    /// misses that much, and such misses do not add up over the steps.
    /// </summary>
    private static StepError MissedAlongPaths(Step step, FieldName name)
    {
        var (field, velocity) = (step.State[name], step.State.Velocity);
        var squares = velocity.Mesh.Integrate(FlowDomain.RoughDegree, point =>
        {
            var own = velocity.Value(point);
            var bend = own.Dot(field.Hessian(point) * own) + field.Gradient(point).Dot(velocity.Gradient(point) * own);
            return bend * bend;
        });
        var missed = Math.Sqrt(squares / velocity.Mesh.Area) * step.Duration * step.Duration / 8;
        return StepError.Of(
            $"{name.Noun} along the paths of a rule",
            missed,
            StepFormula.ScatterDiscount * field.Magnitude()
        );
    }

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
            Number = (int)step.Start.Steps,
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
}
