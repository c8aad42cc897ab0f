namespace Geodynamics;

/// <summary>
/// Backward Euler steps with one Picard step of the flow each, as long as they can be for a given change in
/// temperature.
/// </summary>
internal sealed class PseudoTime(SteadyStep step, Snapshot start)
{
    // The first duration, as a share of the diffusion time.
    private const double FirstDiffusion = 1e-4;

    // The limits on the factor between one duration and the next; the last holds while the steps swing.
    private const double LargestShrinkage = 0.2;
    private const double LargestGrowth = 1.3;
    private const double SwingingShrinkage = 0.6;

    // A step that changes this many times as much as it should is not taken.
    private const double Excess = 2;

    private double duration = FirstDiffusion * Math.Pow(step.Equations.Layer.Thickness, 2) / step.Diffusivity(start);
    private Field? lastChange;

    public Snapshot State { get; private set; } = start;

    /// <summary>
    /// Takes a step, unless it changes the temperature by far more than the target, and returns the relative change.
    /// </summary>
    public double Advance(double target)
    {
        var next = step.Take(State, Linearisation.Picard, name => TimeDerivative.BackwardEuler(duration, State[name]));
        var change = next.Temperature - State.Temperature;

        // A uniform start has no range of its own, so a step from it is never too large.
        var range = State.Temperature.Range();
        var size = range > 0 ? change.Size() / range : 0;

        // The flow lags by a step, so one that is too long swings back and forth.
        var swings = lastChange is not null && change.Dot(lastChange) < 0;
        duration *= Math.Clamp(target / size, LargestShrinkage, swings ? SwingingShrinkage : LargestGrowth);
        if (size < Excess * target)
        {
            State = next;
            lastChange = change;
        }
        else
        {
            State = State.With(FieldName.Flow, next.Flow);
        }

        return size;
    }
}
