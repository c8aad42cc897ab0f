namespace Geodynamics;

/// <summary>
/// A transition to a deeper phase, whose fraction is Γ = (1 + tanh((depth − z)/<see cref="Width"/>))/2 for
/// z = <see cref="Depth"/> + <see cref="ClapeyronSlope"/> · (T − <see cref="Temperature"/>)/(ρ g). Here ρ is the
/// reference density at its depth, or 1 in a dimensionless model. Immutable.
/// </summary>
public sealed record PhaseChange
{
    // Beyond so many widths, the hyperbolic tangent rounds to 1.
    private const double Complete = 20;

    /// <summary>Its depth at its <see cref="Temperature"/>.</summary>
    public required double Depth
    {
        get;
        init => field = Require.Finite(value);
    }

    /// <summary>The positive half-width, which a few nodes of the mesh must resolve.</summary>
    public required double Width
    {
        get;
        init => field = Require.Positive(value);
    }

    /// <summary>The temperature at which it lies at its <see cref="Depth"/>. The default is 0.</summary>
    public double Temperature
    {
        get;
        init => field = Require.Finite(value);
    }

    /// <summary>dP/dT along the transition, which is negative at 660 km. The default is 0.</summary>
    public double ClapeyronSlope
    {
        get;
        init => field = Require.Finite(value);
    }

    /// <summary>
    /// How much denser the deeper phase is; in a dimensionless model, its Rayleigh number. The default is 0.
    /// </summary>
    public double DensityJump
    {
        get;
        init => field = Require.Finite(value);
    }

    /// <summary>The viscosity is multiplied by this to the power Γ, but its bounds and yield stress are not. The default is 1.</summary>
    public double ViscosityRatio
    {
        get;
        init => field = Require.Positive(value);
    } = 1;

    /// <summary>Γ, its derivative by depth, and how far a unit of temperature deepens the transition.</summary>
    internal (double Fraction, double Steepness, double Shift) At(MaterialState state)
    {
        var shift = ClapeyronSlope == 0 ? 0 : ClapeyronSlope / (state.ReferenceDensityAt(Depth) * state.Gravity.Length);
        var distance = (state.Depth - Depth - shift * (state.Temperature - Temperature)) / Width;
        var progress = Math.Abs(distance) > Complete ? Math.Sign(distance) : Math.Tanh(distance);
        return ((1 + progress) / 2, (1 - progress * progress) / (2 * Width), shift);
    }
}
