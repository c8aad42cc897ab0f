namespace Geodynamics;

/// <summary>
/// The map whose fixed point is a steady state: one correction of the flow, and then one of each carried field in that
/// flow.
/// </summary>
internal sealed class SteadyStep(CoupledEquations equations) : IDisposable
{
    /// <summary>
    /// A flow with a smaller Péclet number carries next to no heat, so its changes count as absolute.
    /// </summary>
    public const double WeakFlow = 0.1;

    private double? diffusivity;

    public CoupledEquations Equations => equations;

    public FactorPolicy Policy { get; } = new(equations);

    public Snapshot Take(Snapshot state, Linearisation linearisation) =>
        Take(state, linearisation, _ => TimeDerivative.Steady);

    /// <summary>The same with a time derivative for each carried field.</summary>
    public Snapshot Take(Snapshot state, Linearisation linearisation, Func<FieldName, TimeDerivative> derivative)
    {
        state = CorrectFlow(state, linearisation);
        foreach (var equation in equations.Carried)
            state = Policy.Correct(equation, state, derivative(equation.Unknown), linearisation);
        return state;
    }

    public Snapshot CorrectFlow(Snapshot state, Linearisation linearisation)
    {
        state = Policy.Correct(equations.Momentum, state, TimeDerivative.Steady, linearisation);
        return equations.Pressure is { } pressure
            ? Policy.Correct(pressure, state, TimeDerivative.Steady, linearisation)
            : state;
    }

    /// <summary>The largest relative change of any field.</summary>
    public double Change(Snapshot before, Snapshot after) =>
        equations.All.Max(equation =>
            FactorPolicy.RelativeChange(
                equation,
                before[equation.Unknown],
                after[equation.Unknown],
                SmallestScale(equation.Unknown, before)
            )
        );

    public double SmallestScale(FieldName name, Snapshot state) =>
        name == FieldName.Flow ? WeakFlow * Diffusivity(state) : 0;

    /// <summary>The Péclet number of a state's stream function.</summary>
    public double Peclet(Snapshot state) => equations.Momentum.Size(state.Flow) / Diffusivity(state);

    /// <summary>That of the first state to ask serves the whole search.</summary>
    public double Diffusivity(Snapshot state) => diffusivity ??= equations.Tabulate(state).Diffusivity;

    public void Dispose() => equations.Dispose();
}
