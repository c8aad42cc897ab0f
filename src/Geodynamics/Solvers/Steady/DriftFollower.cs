namespace Geodynamics;

/// <summary>
/// In an annulus or a periodic box, only the mesh holds a pattern in place, so it creeps for ever at a rate above the
/// tolerance. This strides along the creep, and finds by the secant rule where it stops.
/// </summary>
internal sealed class DriftFollower(SteadyStep step)
{
    // Damped steps let all but the creep die away.
    private const int SettlingSteps = 12;
    private const double Damping = 0.7;

    // As shares of the temperature's range. A longer stride would leave the curved path along which the pattern moves.
    private const double FirstStride = 0.02;
    private const double LongestStride = 0.06;

    // Where the creep has not slowed, the secant rule points nowhere.
    private const double BlindGrowth = 2;

    private double stride = FirstStride;
    private Field? lastDrift;

    /// <summary>A state further along the creep, or null if there is none.</summary>
    public Snapshot? Stride(Snapshot state)
    {
        var drift = state;
        for (var count = 0; count < SettlingSteps; count++)
        {
            drift = step.Take(state, Linearisation.Previous).Plus(-1, state);
            state = state.Plus(Damping, drift);
        }

        if (lastDrift is not null)
        {
            var ratio = drift.Temperature.Dot(lastDrift) / lastDrift.Dot(lastDrift);
            stride = Math.Min(LongestStride, stride * (ratio < 1 ? Math.Abs(ratio / (1 - ratio)) : BlindGrowth));
        }

        lastDrift = drift.Temperature;
        var factor = stride * state.Temperature.Range() / drift.Temperature.Size();
        return double.IsFinite(factor) ? state.Plus(factor, drift) : null;
    }
}
