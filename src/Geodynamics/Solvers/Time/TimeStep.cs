namespace Geodynamics;

/// <summary>
/// One step of second order. The tracers and the carried fields move with the flow that is extrapolated from the last
/// two levels, the fields by backward differences. Then the flow is solved for them. Every solve starts from a
/// prediction.
/// </summary>
internal sealed class TimeStep(FactorPolicy policy, History history, double time, TimeStepping options)
{
    // A good prediction needs one correction. Two levels more than the degree asks for keep the solves' errors from
    // growing in it.
    private const int PredictionDegree = 5;
    private const int KeptLevels = PredictionDegree + 3;

    // Tracers that hop between cells make the history too rough for a high degree, and that of the flow most of all.
    private const int RoughFieldDegree = 2;
    private const int RoughFlowDegree = 1;

    // A step that is far longer than the gap between two levels would magnify their errors.
    private const double LargestStepRatio = 10;

    // A field's error counts against at most this many times its change in the step, so that a faint perturbation is
    // followed too.
    private const double ScalePerStepChange = 1e4;

    // A solve that needs more corrections than this may be chasing noise, and gets the plain measure of its error.
    private const int StrictCorrections = 60;

    private readonly double duration = time - history.Present.Time;
    private Snapshot[] levels = history.Spaced((time - history.Present.Time) / LargestStepRatio);

    /// <summary>That of the step's end, which on a moving mesh is a new one.</summary>
    public FactorPolicy Policy { get; private set; } = policy;

    public MovingSurface? Surface { get; init; }

    /// <summary>An earlier try of this very step, whose flow takes the place of the one at its start.</summary>
    public History? Rehearsal { get; init; }

    private CoupledEquations Equations => Policy.Equations;

    private bool IsRough => history.Present.Compositions.Compositions.Count > 0;

    public History Take()
    {
        var old = Equations;
        var update = history.Tracers is null ? null : new TracerUpdate(old, history, time, options);
        if (Rehearsal is not null)
            levels[0] = levels[0]
                .With(FieldName.Flow, new Field(old.Momentum.Space, Rehearsal.Present.Flow.Coefficients));
        var surface = Surface is null
            ? null
            : new SurfaceStep(Surface, history.Surface!, levels, time, Rehearsal?.Surface);
        if (surface is not null)
        {
            Policy = new FactorPolicy(Surface!.Discretise(surface.Motion));
            levels = Array.ConvertAll(levels, Equations.OnSameNodes);
        }

        var flowAhead = Extrapolation.Linear(levels, FieldName.Flow, time);
        var state = levels[0]
            .At(
                time,
                name =>
                    name == FieldName.Flow
                        ? flowAhead
                        : Predict(name, name == FieldName.Pressure ? RoughFlowDegree : RoughFieldDegree),
                CompositionFields.None
            );
        var tracers = update?.Apply(start => Move(start, flowAhead, surface), state.Temperature);
        state = state.At(time, name => state[name], CompositionFields.Of(tracers));
        foreach (var equation in Equations.Carried.Where(equation => !equation.IsIdle(levels[0])))
            state = SolveCarried(equation, state);
        (state, var residual) = SolveFlow(state.With(FieldName.Flow, Predict(FieldName.Flow, RoughFlowDegree)));
        return history with
        {
            Levels = [state, .. levels.Take(KeptLevels - 1)],
            Tracers = TracerUpdate.Record(Equations, state, tracers),
            Surface = surface?.Finish(Equations.Layer, state.Velocity, KeptLevels),
            Tolerance = Math.Max(options.Tolerance, residual),
            Steps = history.Steps + 1,
            Factors = surface is null ? Policy.Origins : history.Factors.Clear(),
        };
    }

    private Field Predict(FieldName name, int roughDegree) =>
        IsRough
            ? Extrapolation.Polynomial([.. levels.Take(roughDegree + 1)], name, time, roughDegree)
            : Extrapolation.Polynomial(levels, name, time, PredictionDegree);

    /// <summary>On a moving mesh, tracers move relative to it, where it is halfway through the step.</summary>
    private Tracers Move(Tracers tracers, Field flowAhead, SurfaceStep? surface)
    {
        if (surface is null)
            return tracers.Advect(PassageIn(Equations.Domain, field => field));
        var (layer, domain) = Surface!.Domain(surface.Halfway());
        var scalars = flowAhead
            .Space.Components.Select(part => part.Degree)
            .Distinct()
            .ToDictionary(degree => degree, degree => FunctionSpace.Continuous(layer.Mesh, degree));
        var space = FunctionSpace.Product(flowAhead.Space.Components.Select(part => scalars[part.Degree]));
        var passage = surface.Through(
            PassageIn(domain, field => new Field(space, field.Coefficients)),
            layer,
            followsDeposition: tracers.Population is not null
        );
        return tracers.MovedWith(layer.Mesh).Advect(passage).MovedWith(Equations.Layer.Mesh);

        Passage PassageIn(FlowDomain where, Func<Field, Field> place) =>
            new(
                where.Velocity(place(levels[0].Flow), levels[0].Time),
                where.Velocity(place(flowAhead), time),
                duration,
                options.TracerMethod
            )
            {
                Time = time,
            };
    }

    private Snapshot SolveCarried(Equation equation, Snapshot guess)
    {
        var derivative = TimeDerivative.Backward(equation.Unknown, time, levels);
        var corrections = 0;
        return Policy.Solve(equation, guess, derivative, options.Tolerance, (before, after) =>
        {
            var stepChange = equation.Size(after - levels[0][equation.Unknown]);
            var largestScale =
                ++corrections <= StrictCorrections ? ScalePerStepChange * stepChange : double.PositiveInfinity;
            return FactorPolicy.RelativeChange(equation, before, after, largestScale: largestScale);
        });
    }

    /// <summary>The state with its flow, and the residual if that was iterated by it.</summary>
    private (Snapshot, double Residual) SolveFlow(Snapshot guess)
    {
        if (Equations.Convergence is { } convergence)
            return new FlowIteration(Equations, convergence).Solve(guess, Linearisation.Newton);
        var corrections = 0;
        var solved = Policy.Solve(
            Equations.Momentum,
            guess,
            TimeDerivative.Steady,
            options.Tolerance,
            (before, after) =>
            {
                var smallestScale =
                    ++corrections <= StrictCorrections ? 0 : StepControl.NegligibleFlow(Equations.Layer, duration);
                return FactorPolicy.RelativeChange(Equations.Momentum, before, after, smallestScale);
            }
        );
        return (solved, 0);
    }
}
