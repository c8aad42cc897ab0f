namespace Geodynamics;

/// <summary>What a law, a term or a functional can read at a point, and so what it is differentiated by.</summary>
internal enum Input
{
    /// <summary>That of a transported field, such as the temperature.</summary>
    Value,

    GradientX,
    GradientY,
    VelocityX,
    VelocityY,
    LogStrainRate,
    StrainRateXX,
    StrainRateXY,
    StrainRateYY,
    LithostaticPressure,

    /// <summary>The logarithm of a viscosity that is averaged over the cell.</summary>
    LogMeanViscosity,

    /// <summary>The earlier levels' part in a transported field's time derivative.</summary>
    Past,

    /// <summary>The value of a field that the user's laws read.</summary>
    Control,
}

/// <summary>An input, with the transported field that it belongs to, if it does.</summary>
internal sealed record Variable(Input Input, FieldName? Field = null)
{
    public static implicit operator Variable(Input input) => new(input);
}
