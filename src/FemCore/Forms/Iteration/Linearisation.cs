namespace FemCore;

/// <summary>Which matrix a step of a nonlinear iteration should solve with.</summary>
public enum Linearisation
{
    /// <summary>The one that was factorised last.</summary>
    Previous,

    /// <summary>
    /// A new one, with the coefficients frozen at the present state. It is safe far from the solution.
    /// </summary>
    Picard,

    /// <summary>A new one that includes the coefficients' derivatives. It is quick near the solution.</summary>
    Newton,
}
