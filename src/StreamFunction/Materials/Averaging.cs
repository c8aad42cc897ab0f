namespace StreamFunction;

/// <summary>A way to take the mean of viscosities.</summary>
public enum Averaging
{
    /// <summary>
    /// The reciprocal of the mean reciprocal, which favours the weakest. It is the most accurate across a jump.
    /// </summary>
    Harmonic,

    /// <summary>The exponential of the mean logarithm.</summary>
    Geometric,

    /// <summary>The plain mean, which favours the stiffest.</summary>
    Arithmetic,
}
