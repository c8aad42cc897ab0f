namespace Geodynamics;

/// <summary>What a law, a term or a functional can read at a point, and so what it is differentiated by.</summary>
internal enum Input
{
    Temperature,
    TemperatureGradientX,
    TemperatureGradientY,
    VelocityX,
    VelocityY,
    LogStrainRate,
    LithostaticPressure,

    /// <summary>The logarithm of a viscosity that is averaged over the cell.</summary>
    LogMeanViscosity,

    /// <summary>The earlier temperatures' part in the time derivative.</summary>
    Past,

    /// <summary>The value of a field that the user's laws read.</summary>
    Control,
}
