namespace Geodynamics;

/// <summary>
/// A small disturbance of a steady state that keeps its form. Its temperature is exp(σ t) (T cos ωt + T′ sin ωt), and
/// at most 1 at first. Immutable.
/// </summary>
public sealed class StabilityMode
{
    internal StabilityMode(Eigenmode mode, FunctionSpace space)
    {
        GrowthRate = mode.Exponent.Real;
        AngularFrequency = Math.Abs(mode.Exponent.Imaginary);
        Temperature = mode.Temperature[0].TransferTo(space);
        QuarterPeriodLater = -Math.Sign(mode.Exponent.Imaginary) * mode.Temperature[1].TransferTo(space);
    }

    /// <summary>σ, which is positive if the disturbance grows.</summary>
    public double GrowthRate { get; }

    /// <summary>ω, which is 2π over the period, or 0 if it does not oscillate.</summary>
    public double AngularFrequency { get; }

    /// <summary>T, in the space of the state's temperature.</summary>
    public Field Temperature { get; }

    /// <summary>T′, which is zero if it does not oscillate.</summary>
    public Field QuarterPeriodLater { get; }
}
