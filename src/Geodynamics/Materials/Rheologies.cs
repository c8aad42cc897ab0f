using static FemCore.Dual;

namespace Geodynamics;

/// <summary>Common viscosity laws, and ways to build one law from others.</summary>
public static class Rheologies
{
    /// <summary>The same viscosity everywhere.</summary>
    public static Rheology Constant(double viscosity) => new ConstantLaw(Require.Positive(viscosity, "viscosity")).At;

    /// <summary>
    /// μ = exp(−ln(thermalContrast) · T + ln(depthContrast) · depth), the law of Blankenbach et al. (1989).
    /// </summary>
    public static Rheology Exponential(double thermalContrast, double depthContrast = 1)
    {
        var (thermal, depth) = Exponents(thermalContrast, depthContrast);
        return depth == 0
            ? [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (state) => Math.Exp(-thermal * state.Temperature)
            : state => Math.Exp(depth * state.Depth - thermal * state.Temperature);
    }

    /// <summary>
    /// The viscoplastic law of Tosi et al. (2015): twice the <see cref="Exponential"/> law with yielding.
    /// </summary>
    public static Rheology Tosi(
        double thermalContrast,
        double depthContrast,
        double yieldStress,
        double plasticViscosity = 1e-3
    )
    {
        var (thermal, depth) = Exponents(thermalContrast, depthContrast);
        RequireYielding(yieldStress, plasticViscosity);
        return state =>
            2
            * Yield(Math.Exp(depth * state.Depth - thermal * state.Temperature), state, yieldStress, plasticViscosity);
    }

    /// <summary>μ = exp((E + V · depth)/(T + T₀) − E/(1 + T₀)), which is 1 at T = 1 and no depth.</summary>
    /// <param name="activationEnergy">E, in units of the gas constant times the temperature scale.</param>
    /// <param name="surfaceTemperature">
    /// T₀ &gt; 0, the absolute temperature at T = 0 over the temperature scale.
    /// </param>
    /// <param name="activationVolume">V, the rise of E over a unit of depth.</param>
    public static Rheology Arrhenius(double activationEnergy, double surfaceTemperature, double activationVolume = 0)
    {
        var reference = activationEnergy / (1 + Require.Positive(surfaceTemperature, "surface temperature"));
        return state =>
            Math.Exp(
                (activationEnergy + activationVolume * state.Depth) / (state.Temperature + surfaceTemperature)
                    - reference
            );
    }

    /// <summary>
    /// μ · (ε / referenceStrainRate)^(1/exponent − 1). It has no bound at rest, so follow it with <see cref="Limited"/>
    /// or <see cref="InSeriesWith"/>.
    /// </summary>
    public static Rheology WithPowerLaw(this Rheology law, double exponent, double referenceStrainRate = 1)
    {
        var power = 1 / Require.Positive(exponent, "exponent") - 1;
        var scale = 1 / Require.Positive(referenceStrainRate, "reference strain rate");
        return state => law(state) * Pow(scale * state.StrainRate, power);
    }

    /// <summary>This law in series with the plastic viscosity plasticViscosity + yieldStress / sqrt(ε:ε).</summary>
    public static Rheology WithYielding(this Rheology law, double yieldStress, double plasticViscosity = 0)
    {
        RequireYielding(yieldStress, plasticViscosity);
        return state => Yield(law(state), state, yieldStress, plasticViscosity);
    }

    /// <summary>
    /// This law as the creep of a material that yields by a rule of your own. Tracers then gather its
    /// <see cref="TracerState.PlasticStrainRate"/>, and an elastic material starts without it, as with our own rules.
    /// </summary>
    public static Rheology WithYieldLimit(this Rheology creep, YieldLimit limit)
    {
        ArgumentNullException.ThrowIfNull(limit);
        return state => state.IgnoresYield ? creep(state) : Limit(creep(state), state.CreepFactor, state);

        Dual Limit(Dual viscous, double factor, MaterialState state) =>
            Min(viscous, limit(factor * viscous, state) / factor);
    }

    /// <summary>
    /// This law until its stress reaches a yield stress, and beyond that the viscosity that holds it there.
    /// </summary>
    public static Rheology WithPlasticity(this Rheology law, Plasticity plasticity)
    {
        ArgumentNullException.ThrowIfNull(plasticity);
        return law.WithYieldLimit(plasticity.Limit);
    }

    /// <summary>
    /// 1 / (1/μ₁ + 1/μ₂), with each law at the whole strain rate, as many codes combine creep laws. That is a series
    /// only for linear laws; <see cref="SharingStressWith"/> is one for any.
    /// </summary>
    public static Rheology InSeriesWith(this Rheology law, Rheology other) =>
        state => 1 / (1 / law(state) + 1 / other(state));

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
            ? state => Between(law(state), minimum, maximum, state.CreepFactor)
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
    ) =>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (state) =>
            Math.Clamp(state[composition], 0, 1) switch
            {
                0 => law(state),
                1 => other(state),
                var share => averaging switch
                {
                    Averaging.Harmonic => 1 / ((1 - share) / law(state) + share / other(state)),
                    Averaging.Geometric => Pow(law(state), 1 - share) * Pow(other(state), share),
                    _ => (1 - share) * law(state) + share * other(state),
                },
            };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Dual Between(Dual viscosity, double least, double most, double factor) =>
        Min(Max(viscosity, least / factor), most / factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Dual Yield(Dual viscous, MaterialState state, double yieldStress, double plasticViscosity)
    {
        if (state.IgnoresYield)
            return viscous;

        var strainRate = state.StrainRate;
        var plasticStress = plasticViscosity * strainRate + yieldStress;
        return viscous * plasticStress / (plasticStress + state.CreepFactor * viscous * strainRate);
    }

    private static (double Thermal, double Depth) Exponents(double thermalContrast, double depthContrast) =>
        (
            Math.Log(Require.Positive(thermalContrast, "thermal contrast")),
            Math.Log(Require.Positive(depthContrast, "depth contrast"))
        );

    private static void RequireYielding(double yieldStress, double plasticViscosity)
    {
        Require.Positive(yieldStress, "yield stress");
        ArgumentOutOfRangeException.ThrowIfNegative(plasticViscosity);
    }

    /// <summary>A model knows a constant by this target of its delegate, and then factorises once.</summary>
    internal sealed class ConstantLaw(double viscosity)
    {
        public double Viscosity => viscosity;

        public Dual At(MaterialState _) => viscosity;
    }
}
