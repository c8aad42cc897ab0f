namespace Geodynamics;

/// <summary>
/// Tests whether conduction is stable. Near rest, a steady step multiplies each mode of the temperature by Ra over that
/// mode's critical value, so a gain above 1 means growth. Where part of the layer is stably stratified, as under
/// internal heating, the largest gains are negative and hide the others from power iteration. Arnoldi's method finds
/// both ends.
/// </summary>
internal sealed class ConductiveInstability
{
    // Below this Péclet number a state counts as conduction. A mesh or a wall that is not level drives such a flow too.
    private const double WeakestConvection = 1;

    // A weak roll that may sit anywhere along the layer has a gain of 1, which must not pass for growth.
    private const double MarginPerSquaredPeclet = 0.02;

    // As shares of the temperature's range: a finite difference, and a disturbance that does not fall back on
    // conduction.
    private const double Nudge = 1e-6;
    private const double Disturbance = 0.2;

    // A gain is known once its residual is this share of its distance from 1, and it has had time to emerge.
    private const double Certainty = 0.01;
    private const int FewestVectors = 12;
    private const int MostVectors = 150;

    // What is left of an image below this is the noise of the finite difference.
    private const double Exhausted = 1e-7;
    private const double RoundOff = 1e-14;

    private readonly SteadyStep step;
    private readonly Snapshot rest;
    private readonly double range;
    private readonly Field origin;

    private ConductiveInstability(SteadyStep step, Snapshot rest)
    {
        this.step = step;
        this.rest = rest;
        range = rest.Temperature.Range();
        origin = step.Take(rest, Linearisation.Picard).Temperature;
    }

    /// <summary>
    /// If a steady state is conduction and unstable, that state with its growing mode added; otherwise null.
    /// </summary>
    public static Snapshot? Disturb(SteadyStep step, Snapshot state)
    {
        var equations = step.Equations;
        var peclet =
            equations.Momentum.FlowIn(equations.Tabulate(state)).RootMeanSquareVelocity
            * equations.Layer.Thickness
            / step.Diffusivity(state);
        var isUniform = Nudge * state.Temperature.Range() <= RoundOff * state.Temperature.Size();
        if (peclet > WeakestConvection || isUniform || equations.Laws.ExcessDensity is null)
            return null;
        var (gain, mode) = new ConductiveInstability(step, state).FindLargestGain();
        if (gain <= 1 + MarginPerSquaredPeclet * peclet * peclet)
            return null;
        return state.With(
            FieldName.Temperature,
            state.Temperature.Plus(Disturbance * state.Temperature.Range() / mode.Size(), mode)
        );
    }

    /// <summary>Noise holds every mode, and the rolls decide the sign of the one that is most likely to grow.</summary>
    public static Field RollsWithNoise(CoupledEquations equations)
    {
        var space = equations.Heat.Space;
        var rolls = equations.Layer.Rolls();
        var random = new Random(1);
        var noise = new Field(space, [.. Enumerable.Range(0, space.DofCount).Select(_ => random.NextDouble() - 0.5)]);
        var pattern = noise + Field.Interpolate(space, point => rolls(point.Position));
        return equations.Heat.Adopt(pattern) - equations.Heat.Adopt(Field.Zero(space));
    }

    /// <summary>The gain with the largest real part, and its mode, on the side of the start.</summary>
    private (double Gain, Field Mode) FindLargestGain()
    {
        var start = RollsWithNoise(step.Equations);
        if (start.Size() == 0)
            return (0, start);
        var arnoldi = new Arnoldi(Image, start);
        while (true)
        {
            arnoldi.Extend();
            var isLast = arnoldi.Count == MostVectors || arnoldi.Remainder < Exhausted;
            if (!isLast && arnoldi.Count < FewestVectors)
                continue;
            var (gain, residual, weights) = arnoldi.RitzValues().MaxBy(ritz => ritz.Value.Real)!;
            if (isLast || residual < Certainty * Math.Abs(gain.Real - 1))
                return (
                    gain.Real,
                    arnoldi.Combine(weights.Select(weight => weights[0].Real < 0 ? -weight.Real : weight.Real))
                );
        }
    }

    private Field Image(Field mode)
    {
        var amplitude = Nudge * range / mode.Size();
        var moved = step.Take(
            rest.With(FieldName.Temperature, rest.Temperature.Plus(amplitude, mode)),
            Linearisation.Previous
        );
        return 1 / amplitude * (moved.Temperature - origin);
    }
}
