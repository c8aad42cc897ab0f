namespace Geodynamics;

/// <summary>The formulas of <see cref="Rheologies"/> and <see cref="Geodynamics.Creep"/>, which document them.</summary>
internal static class Formulas
{
    private const MethodImplOptions Kernel =
        MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization;

    // Cold rock is rigid long before this, and a larger logarithm would overflow in a mean of viscosities.
    private const double LargestLogarithm = 300;

    internal readonly record struct Constant(double Viscosity) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state) => Viscosity;
    }

    internal readonly struct Exponential(double thermal, double depth) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state) =>
            T.Exp(depth == 0 ? -thermal * state.Temperature : depth * state.Depth - thermal * state.Temperature);
    }

    internal readonly struct Arrhenius(double energy, double volume, double surface, double reference) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state) =>
            T.Exp(T.Min((energy + volume * state.Depth) / (state.Temperature + surface) - reference, LargestLogarithm));
    }

    internal readonly struct Creep(double logPrefactor, double exponent, double energy, double volume) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state)
        {
            T thermal = 0;
            if (energy != 0 || volume != 0)
            {
                var enthalpy = volume == 0 ? energy : energy + volume * state.LithostaticPressure;
                var temperature = state.Temperature;
                thermal =
                    enthalpy
                    / (Units.GasConstant * (T.Range(temperature).Low > 0 ? temperature : state.Of(RequireAbsolute)));
            }

            var stiffness = 0.5 * T.Exp(T.Min(1 / exponent * (thermal - logPrefactor), LargestLogarithm));
            return exponent == 1 ? stiffness : stiffness * T.Pow(Math.Sqrt(0.5) * state.StrainRate, 1 / exponent - 1);
        }

        private static double RequireAbsolute(MaterialState state) =>
            state.Temperature is var temperature and > 0
                ? temperature
                : throw new InvalidPropertyException(
                    "absolute temperature of a creep law",
                    state.Temperature,
                    state.Position
                );
    }

    internal readonly struct PowerLaw(Rheology law, double power, double scale) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state) => state.Of(law) * T.Pow(scale * state.StrainRate, power);
    }

    /// <summary>A law in series with a plastic viscosity, times a number.</summary>
    internal readonly struct Yielding(Rheology law, double yieldStress, double plasticViscosity, double multiple)
        : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state)
        {
            var viscous = state.Of(law);
            if (state.IgnoresYield)
                return multiple * viscous;

            var strainRate = state.StrainRate;
            var plasticStress = plasticViscosity * strainRate + yieldStress;
            return multiple * viscous * plasticStress / (plasticStress + state.CreepFactor * viscous * strainRate);
        }
    }

    /// <summary>Creep up to the limit of Drucker and Prager, or else up to a user's.</summary>
    internal readonly struct YieldLimited(Rheology creep, Plasticity? plasticity, YieldLimit? limit) : IFormula
    {
        private readonly Func<MaterialState, double>? yieldStress = plasticity is null ? null : plasticity.YieldStress;

        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state)
        {
            var viscous = state.Of(creep);
            if (state.IgnoresYield)
                return viscous;

            var factor = state.CreepFactor;
            var limited = plasticity is null
                ? state.Of(limit!, factor * viscous)
                : plasticity.Limit(factor * viscous, state.Of(yieldStress!), state.StrainRate);
            return T.Min(viscous, limited / factor);
        }
    }

    internal readonly struct InSeries(Rheology law, Rheology other) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state) => 1 / (1 / state.Of(law) + 1 / state.Of(other));
    }

    internal readonly struct Limited(Rheology law, double minimum, double maximum) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state)
        {
            var factor = state.CreepFactor;
            return T.Min(T.Max(state.Of(law), minimum / factor), maximum / factor);
        }
    }

    /// <summary>A law is never evaluated where it has no share, since it need not be defined there.</summary>
    internal readonly struct Mixture(Rheology law, Composition composition, Rheology other, Averaging averaging)
        : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state)
        {
            var share = state.ShareOf(composition);
            return T.Range(share) switch
            {
                (_, <= 0) => state.Of(law),
                (>= 1, _) => state.Of(other),
                (> 0, < 1) => Mean(
                    state.OfPart(law, composition, isInside: false),
                    state.OfPart(other, composition, isInside: true),
                    share
                ),
                _ => double.NaN,
            };
        }

        [MethodImpl(Kernel)]
        private T Mean<T>(T first, T second, T share)
            where T : struct, IDual<T> =>
            averaging switch
            {
                Averaging.Harmonic => 1 / ((1 - share) / first + share / second),
                Averaging.Geometric => T.Pow(first, 1 - share) * T.Pow(second, share),
                _ => (1 - share) * first + share * second,
            };
    }

    internal readonly struct ByRegion(Rheology law, string region, Rheology inside) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state) => state.Of(state.IsIn(region) ? inside : law);
    }

    /// <summary>A law times the factor of the phase changes.</summary>
    internal readonly struct WithPhases(Rheology law) : IFormula
    {
        [MethodImpl(Kernel)]
        T IFormula.Of<T, TState>(in TState state) => state.CreepFactor * state.Of(law);
    }
}
