namespace Geodynamics;

/// <summary>
/// One step of second order. The tracers and the carried fields move with the flow that is extrapolated from the last
/// two levels, the fields by backward differences. Then the flow is solved for them. Every solve starts from a
/// prediction.
/// </summary>
internal sealed class TimeStep(FactorPolicy policy, History history, double time, TimeStepping options)
{
    // A good prediction needs one correction. A level more than the degree asks for keeps the solves' errors from
    // growing in it.
    private const int PredictionDegree = 4;
    private const int KeptLevels = PredictionDegree + 2;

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

    private readonly CoupledEquations equations = policy.Equations;
    private readonly double duration = time - history.Present.Time;
    private readonly Snapshot[] levels = history.Spaced((time - history.Present.Time) / LargestStepRatio);

    private bool IsRough => history.Present.Compositions.Compositions.Count > 0;

    public History Take()
    {
        var flowAhead = Extrapolation.Linear(levels, FieldName.Flow, time);
        var present = history.Present;
        var tracers = history.Tracers?.Advect(
            present.Velocity,
            equations.Domain.Velocity(flowAhead, time),
            duration,
            options.TracerMethod
        );
        var state = present.At(
            time,
            name => name == FieldName.Flow ? flowAhead : Predict(name, RoughFieldDegree),
            CompositionFields.Of(tracers)
        );
        foreach (var equation in equations.Carried.Where(equation => !equation.IsIdle(present)))
            state = SolveCarried(equation, state);
        state = SolveFlow(state.With(FieldName.Flow, Predict(FieldName.Flow, RoughFlowDegree)));
        return history with
        {
            Levels = [state, .. levels.Take(KeptLevels - 1)],
            Tracers = tracers,
            Tolerance = options.Tolerance,
            Steps = history.Steps + 1,
            Factors = policy.Origins,
        };
    }

    private Field Predict(FieldName name, int roughDegree) =>
        IsRough
            ? Extrapolation.Polynomial([.. levels.Take(roughDegree + 1)], name, time, roughDegree)
            : Extrapolation.Polynomial(levels, name, time, PredictionDegree);

    private Snapshot SolveCarried(Equation equation, Snapshot guess)
    {
        var derivative = TimeDerivative.Backward(equation.Unknown, time, levels);
        var corrections = 0;
        return policy.Solve(equation, guess, derivative, options.Tolerance, (before, after) =>
        {
            var stepChange = equation.Size(after - history.Present[equation.Unknown]);
            var largestScale =
                ++corrections <= StrictCorrections ? ScalePerStepChange * stepChange : double.PositiveInfinity;
            return FactorPolicy.RelativeChange(equation, before, after, largestScale: largestScale);
        });
    }

    private Snapshot SolveFlow(Snapshot guess)
    {
        var corrections = 0;
        return policy.Solve(equations.Momentum, guess, TimeDerivative.Steady, options.Tolerance, (before, after) =>
        {
            var smallestScale =
                ++corrections <= StrictCorrections ? 0 : StepControl.NegligibleFlow(equations.Layer, duration);
            return FactorPolicy.RelativeChange(equations.Momentum, before, after, smallestScale);
        });
    }
}
