namespace Geodynamics;

/// <summary>Common viscosity laws, and ways to build one law from others.</summary>
public static class Rheologies
{
    /// <summary>The same viscosity everywhere.</summary>
    public static Rheology Constant(double viscosity) =>
        Law.Of(new Formulas.Constant(Require.Positive(viscosity, "viscosity")));

    /// <summary>
    /// μ = exp(−ln(thermalContrast) · T + ln(depthContrast) · depth), the law of Blankenbach et al. (1989).
    /// </summary>
    public static Rheology Exponential(double thermalContrast, double depthContrast = 1)
    {
        var thermal = Math.Log(Require.Positive(thermalContrast, "thermal contrast"));
        var depth = Math.Log(Require.Positive(depthContrast, "depth contrast"));
        return Law.Of(new Formulas.Exponential(thermal, depth));
    }

    /// <summary>
    /// The viscoplastic law of Tosi et al. (2015): twice the <see cref="Exponential"/> law with yielding.
    /// </summary>
    public static Rheology Tosi(
        double thermalContrast,
        double depthContrast,
        double yieldStress,
        double plasticViscosity = 1e-3
    ) => Yielding(Exponential(thermalContrast, depthContrast), yieldStress, plasticViscosity, multiple: 2);

    /// <summary>μ = exp((E + V · depth)/(T + T₀) − E/(1 + T₀)), which is 1 at T = 1 and no depth.</summary>
    /// <param name="activationEnergy">E, in units of the gas constant times the temperature scale.</param>
    /// <param name="surfaceTemperature">
    /// T₀ &gt; 0, the absolute temperature at T = 0 over the temperature scale.
    /// </param>
    /// <param name="activationVolume">V, the rise of E over a unit of depth.</param>
    public static Rheology Arrhenius(double activationEnergy, double surfaceTemperature, double activationVolume = 0)
    {
        var reference = activationEnergy / (1 + Require.Positive(surfaceTemperature, "surface temperature"));
        return Law.Of(new Formulas.Arrhenius(activationEnergy, activationVolume, surfaceTemperature, reference));
    }

    /// <summary>
    /// μ · (ε / referenceStrainRate)^(1/exponent − 1). It has no bound at rest, so follow it with <see cref="Limited"/>
    /// or <see cref="InSeriesWith"/>.
    /// </summary>
    public static Rheology WithPowerLaw(this Rheology law, double exponent, double referenceStrainRate = 1)
    {
        var power = 1 / Require.Positive(exponent, "exponent") - 1;
        var scale = 1 / Require.Positive(referenceStrainRate, "reference strain rate");
        return Law.Of(new Formulas.PowerLaw(law, power, scale));
    }

    /// <summary>This law in series with the plastic viscosity plasticViscosity + yieldStress / sqrt(ε:ε).</summary>
    public static Rheology WithYielding(this Rheology law, double yieldStress, double plasticViscosity = 0) =>
        Yielding(law, yieldStress, plasticViscosity, multiple: 1);

    /// <summary>
    /// This law as the creep of a material that yields by a rule of your own. Tracers then gather its
    /// <see cref="TracerState.PlasticStrainRate"/>, and an elastic material starts without it, as with our own rules.
    /// </summary>
    public static Rheology WithYieldLimit(this Rheology creep, YieldLimit limit)
    {
        ArgumentNullException.ThrowIfNull(limit);
        return Law.Of(new Formulas.YieldLimited(creep, plasticity: null, limit));
    }

    /// <summary>
    /// This law until its stress reaches a yield stress, and beyond that the viscosity that holds it there.
    /// </summary>
    public static Rheology WithPlasticity(this Rheology law, Plasticity plasticity)
    {
        ArgumentNullException.ThrowIfNull(plasticity);
        return Law.Of(new Formulas.YieldLimited(law, plasticity, limit: null));
    }

    /// <summary>
    /// 1 / (1/μ₁ + 1/μ₂), with each law at the whole strain rate, as many codes combine creep laws. That is a series
    /// only for linear laws; <see cref="SharingStressWith"/> is one for any.
    /// </summary>
    public static Rheology InSeriesWith(this Rheology law, Rheology other) => Law.Of(new Formulas.InSeries(law, other));

    /// <summary>
    /// Two mechanisms in true series: both bear the same stress, and each sees only its own share of the strain rate.
    /// The shares are found by iteration at every point, so each law's stress must rise with its rate.
    /// </summary>
    public static Rheology SharingStressWith(this Rheology law, Rheology other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return state => Series.Viscosity(law, other, state);
    }

    /// <summary>This law kept between two bounds.</summary>
    public static Rheology Limited(this Rheology law, double minimum, double maximum) =>
        minimum >= 0 && maximum >= minimum && maximum > 0
            ? Law.Of(new Formulas.Limited(law, minimum, maximum))
            : throw new ArgumentException(
                Invariant($"The limits of a viscosity must rise from 0 or more, but they are {minimum} and {maximum}."),
                nameof(maximum)
            );

    /// <summary>This law where a composition is 0, another where it is 1, and their weighted mean between.</summary>
    public static Rheology MixedWith(
        this Rheology law,
        Composition composition,
        Rheology other,
        Averaging averaging = Averaging.Harmonic
    ) => Law.Of(new Formulas.Mixture(law, composition, other, averaging));

    private static Rheology Yielding(Rheology law, double yieldStress, double plasticViscosity, double multiple)
    {
        Require.Positive(yieldStress, "yield stress");
        ArgumentOutOfRangeException.ThrowIfNegative(plasticViscosity);
        return Law.Of(new Formulas.Yielding(law, yieldStress, plasticViscosity, multiple));
    }
}
