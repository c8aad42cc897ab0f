namespace Geodynamics;

/// <summary>Backward Euler steps with one Picard step of the flow each, as long as they can be for a given change in temperature.</summary>
internal sealed class PseudoTime(CoupledSolvers solvers, IReadOnlyList<Field> start)
{
    private double duration = 1e-4 * solvers.Layer.Thickness * solvers.Layer.Thickness;
    private Field? lastChange;

    public IReadOnlyList<Field> Fields { get; private set; } = start;

    /// <summary>Takes a step, unless it changes the temperature by far more than the target, and returns the relative change.</summary>
    public double Advance(double target)
    {
        var (temperature, material) = (Fields[0], solvers.Material(Fields[0]));
        var flow = solvers.Stokes.Improve(solvers.Flow(Fields[1], material), Linearisation.Picard);
        var next =
            solvers.ImproveTemperature(temperature, solvers.Terms(flow.Velocity, material, 1 / duration, 1 / duration * temperature), Linearisation.Picard);
        var change = next - temperature;
        var size = change.Size() / Math.Max(temperature.Size(), 1e-6);

        // The flow lags by a step, so one that is too long swings back and forth.
        var swings = lastChange is not null && change.Dot(lastChange) < 0;
        duration *= Math.Clamp(target / Math.Max(size, 1e-12), 0.2, swings ? 0.6 : 1.3);
        (Fields, lastChange) = size < 2 * target ? ([next, flow.Unknowns], change) : ((IReadOnlyList<Field>)[temperature, flow.Unknowns], lastChange);
        return size;
    }
}
