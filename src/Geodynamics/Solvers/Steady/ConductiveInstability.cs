namespace Geodynamics;

/// <summary>
/// Tests whether conduction is stable. Near rest, a steady step multiplies each mode of the temperature by Ra over that
/// mode's critical value, so a gain above 1 means growth. Where part of the layer is stably stratified, as under
/// internal heating, the largest gains are negative and hide the others from power iteration. Arnoldi's method finds
/// both ends.
/// </summary>
internal static class ConductiveInstability
{
    // Below this Péclet number a state counts as conduction. A mesh or a wall that is not level drives such a flow too.
    private const double WeakestConvection = 1;

    // A weak roll that may sit anywhere along the layer has a gain of 1, which must not pass for growth.
    private const double MarginPerSquaredPeclet = 0.02;

    // A disturbance of this share of the temperature's range does not fall back on conduction.
    private const double Disturbance = 0.2;

    // A gain is known once its residual is this share of its distance from 1, and it has had time to emerge. Isotherms
    // are level within this slope.
    private const double Certainty = 0.01;
    private const int FewestVectors = 12;

    /// <summary>
    /// If a steady state is conduction and unstable, that state with its growing mode added; otherwise null.
    /// </summary>
    public static Snapshot? Disturb(SteadyStep step, Snapshot state)
    {
        var equations = step.Equations;
        TransportEquation[] layered = [.. equations.AdvectedIn(state).Where(each => !state[each.Unknown].IsUniform())];
        if (!equations.IsBuoyant || layered.Length == 0 || GrowingMode(step, state, layered) is not { } mode)
            return null;

        var share = layered.Max(each => mode[each.Unknown].LargestMagnitude / state[each.Unknown].Range);
        return share > 0
            ? state.Map(name =>
                mode.TryGetValue(name, out var part) ? state[name].Plus(Disturbance / share, part) : state[name]
            )
            : null;
    }

    /// <summary>Noise holds every mode, and the rolls decide the sign of the one that is most likely to grow.</summary>
    public static Field RollsWithNoise(TransportEquation equation, Layer layer)
    {
        var space = equation.Space;
        var rolls = layer.Rolls();
        var pattern =
            new Field(space, Probe.Noise(space.DofCount)) + Field.Interpolate(space, point => rolls(point.Position));
        return equation.Adopt(pattern) - equation.Adopt(Field.Zero(space));
    }

    /// <summary>
    /// Level isotherms drive no flow, so they are conduction too. But walls may carry the modes, and a second field may
    /// make them oscillate, which no gain can judge.
    /// </summary>
    private static Dictionary<FieldName, Field>? GrowingMode(
        SteadyStep step,
        Snapshot state,
        TransportEquation[] layered
    )
    {
        var (equations, layer, velocity) = (step.Equations, step.Equations.Layer, state.Velocity);
        var diffusionSpeed = step.Diffusivity(state) / layer.Thickness;
        var peclet = Size(point => velocity.Value(point).Length) / Size(_ => diffusionSpeed);
        var margin = peclet <= WeakestConvection ? MarginPerSquaredPeclet * peclet * peclet : 0;
        if (peclet <= WeakestConvection && equations.IsThermal)
            return ModeWithGainAbove(1 + margin, step, state) is { } mode
                ? new() { [FieldName.Temperature] = mode }
                : null;
        if (!(peclet <= WeakestConvection || layered.All(each => IsLevel(state[each.Unknown]))))
            return null;

        var leading = StabilitySearch.Run(equations, state, count: 1)[0];
        return leading.Exponent.Real > margin * diffusionSpeed / layer.Thickness ? leading.Real : null;

        bool IsLevel(Field field) =>
            Size(point => layer.Up(point.Position).Cross(field.Gradient(point)))
            <= Certainty * Size(point => field.Gradient(point).Length);

        double Size(Func<MeshPoint, double> value) => Math.Sqrt(layer.Integrate(2, point => Math.Pow(value(point), 2)));
    }

    /// <summary>The mode whose gain has the largest real part, on the side of the start, unless that gain is too low.</summary>
    private static Field? ModeWithGainAbove(double least, SteadyStep step, Snapshot rest)
    {
        var start = RollsWithNoise(step.Equations.Heat, step.Equations.Layer);
        if (start.LargestMagnitude == 0)
            return null;

        step.Take(rest, Linearisation.Picard);
        var derivative = step.DerivativeAt(rest);
        var arnoldi = new KrylovBasis(
            mode => derivative(new Field(start.Space, mode)).Temperature.Values,
            weight: null
        );
        var test = new ConvergenceTest(Certainty);
        foreach (var pairs in arnoldi.Arnoldi([.. start.Values], FewestVectors))
        {
            var (pair, residual) = pairs.MaxBy(ritz => ritz.Pair.Value.Real);
            test.Record(
                new Defect("the leading mode", residual / Math.Max(Math.Abs(pair.Value.Real - 1), SteadyStep.Nudge))
            );
            var mode = new Field(Vectors.Combine(arnoldi.Vectors, pair.RealPart), start.Space);
            if (test.IsMet)
                return pair.Value.Real > least ? Math.CopySign(1, pair.RealPart[0]) * mode : null;
        }

        throw test.Failure("The search has found conduction, but cannot tell whether it is stable.");
    }
}
