namespace Geodynamics;

/// <summary>
/// The map whose fixed point is a steady state: one correction of the flow, and then one of each other field in that
/// flow.
/// </summary>
internal sealed class SteadyStep(CoupledEquations equations) : IDisposable
{
    /// <summary>A flow with a smaller Péclet number carries next to no heat, so its changes count as absolute.</summary>
    public const double WeakFlow = 0.1;

    /// <summary>The size of a one-sided difference, as a share of the range of what is varied.</summary>
    public const double Nudge = 1e-6;

    private readonly EquationSolver solver = new();
    private double? diffusivity;

    public CoupledEquations Equations => equations;

    /// <summary>The next state, and what each correction has shown.</summary>
    public (Snapshot State, Defect[] Defects) Take(Snapshot state, Linearisation linearisation)
    {
        var defects = new List<Defect>();
        foreach (var equation in equations.ActiveIn(state))
        {
            var smallestScale = SmallestScale(equation.Unknown, state);
            (state, var defect) = solver.Correct(
                equation,
                equations.Tabulate(state),
                TimeDerivative.Steady,
                linearisation,
                smallestScale
            );
            defects.Add(defect);
        }

        return (state, [.. defects]);
    }

    /// <summary>The step's derivative at a state, with the present factors: what it makes of a change of the temperature.</summary>
    public Func<Field, Snapshot> DerivativeAt(Snapshot state)
    {
        var origin = Take(state, Linearisation.Previous).State;
        return change =>
        {
            var amplitude = Nudge * state.Temperature.Magnitude() / change.LargestMagnitude;
            var moved = Take(
                state.With(FieldName.Temperature, state.Temperature.Plus(amplitude, change)),
                Linearisation.Previous
            ).State;
            return moved.Map(name => 1 / amplitude * (moved[name] - origin[name]));
        };
    }

    public double SmallestScale(FieldName name, Snapshot state) =>
        name == FieldName.Flow ? WeakFlow * Diffusivity(state) : 0;

    /// <summary>Whether a state's flow is too weak to matter to the heat.</summary>
    public bool HasWeakFlow(Snapshot state) =>
        equations.Momentum.Size(state.Flow) < SmallestScale(FieldName.Flow, state);

    /// <summary>That of the first state to ask serves the whole search.</summary>
    public double Diffusivity(Snapshot state) => diffusivity ??= equations.Tabulate(state).Diffusivity;

    public void Dispose() => equations.Dispose();
}
