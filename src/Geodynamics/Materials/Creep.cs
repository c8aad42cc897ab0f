namespace Geodynamics;

/// <summary>
/// Creep laws in SI units, for absolute temperatures and the lithostatic pressure. They grow to about 1e130 in the cold,
/// so follow them with <see cref="Rheologies.Limited"/>.
/// </summary>
public static class Creep
{
    /// <summary>
    /// Dislocation creep of dry olivine, by Hirth and Kohlstedt (2003), with an activation volume of 18 cm³/mol.
    /// </summary>
    public static Rheology DryOlivineDislocation { get; } = FromExperiment(1.1e5, exponent: 3.5, 530e3, 18e-6);

    /// <summary>The same for olivine with 1000 hydrogen atoms for a million of silicon, and 11 cm³/mol.</summary>
    public static Rheology WetOlivineDislocation { get; } =
        FromExperiment(90 * Math.Pow(1000, 1.2), exponent: 3.5, 480e3, 11e-6);

    /// <summary>Dislocation creep of wet quartzite, by Gleason and Tullis (1995), for an upper crust.</summary>
    public static Rheology WetQuartzite { get; } = FromExperiment(1.1e-4, exponent: 4, 223e3);

    /// <summary>
    /// Dislocation creep of wet anorthite, by Rybacki et al. (2006), at a fugacity of 1 MPa, for a lower crust.
    /// </summary>
    public static Rheology WetAnorthite { get; } = FromExperiment(Math.Pow(10, 0.2), exponent: 3, 345e3);

    /// <summary>
    /// Diffusion creep of dry olivine, by Hirth and Kohlstedt (2003), with an activation volume of 6 cm³/mol.
    /// </summary>
    /// <param name="grainSize">In m.</param>
    public static Rheology DryOlivineDiffusion(double grainSize) =>
        FromExperiment(1.5e9 / Math.Pow(1e6 * Require.Positive(grainSize, "grain size"), 3), exponent: 1, 375e3, 6e-6);

    /// <summary>
    /// The law ε = A σⁿ exp(−(E + P V)/(R T)) between the second invariants, such as ε = sqrt(ε:ε/2), as ASPECT has it.
    /// The viscosity is σ/(2ε).
    /// </summary>
    /// <param name="prefactor">A, in Pa⁻ⁿ/s.</param>
    /// <param name="exponent">n.</param>
    /// <param name="activationEnergy">E, in J/mol.</param>
    /// <param name="activationVolume">V, in m³/mol.</param>
    public static Rheology Of(double prefactor, double exponent, double activationEnergy, double activationVolume = 0)
    {
        var logarithm = Math.Log(Require.Positive(prefactor, "prefactor"));
        Require.Positive(exponent, "exponent");
        if (!double.IsFinite(activationEnergy + activationVolume))
            throw new ArgumentException("The activation energy and volume must be finite.");
        return Law.Of(new Formulas.Creep(logarithm, exponent, activationEnergy, activationVolume));
    }

    /// <summary>
    /// A law as laboratories publish it, between the axial strain rate and the differential stress in MPa. Its
    /// prefactor gains 3^((n + 1)/2)/2 on the way to <see cref="Of"/>.
    /// </summary>
    /// <param name="prefactor">A, in MPa⁻ⁿ/s, with any factors for grain size and water.</param>
    /// <param name="exponent">n.</param>
    /// <param name="activationEnergy">E, in J/mol.</param>
    /// <param name="activationVolume">V, in m³/mol.</param>
    public static Rheology FromExperiment(
        double prefactor,
        double exponent,
        double activationEnergy,
        double activationVolume = 0
    ) =>
        Of(
            prefactor * Math.Pow(Units.MPa, -exponent) * Math.Pow(3, (exponent + 1) / 2) / 2,
            exponent,
            activationEnergy,
            activationVolume
        );
}
