namespace Geodynamics;

/// <summary>
/// A material in any consistent units, by laws of its state, which are called from several threads. Immutable;
/// <c>with</c> makes a changed copy.
/// </summary>
public sealed record Material
{
    /// <summary>The viscosity.</summary>
    public Rheology? Viscosity { get; init; }

    /// <summary>
    /// The positive density ρ at the reference temperature. By default it is the model's reference density.
    /// </summary>
    public Func<MaterialState, double>? Density { get; init; }

    /// <summary>
    /// The thermal expansivity α. Gravity acts on ρ (1 − α (T − the reference temperature)). By default it is 0.
    /// </summary>
    public Func<MaterialState, double>? Expansivity { get; init; }

    /// <summary>
    /// The positive shear modulus of a spring in series with the viscosity, as in Maxwell's body. It starts unstressed,
    /// and tracers carry its stress. By default there is none.
    /// </summary>
    public Func<MaterialState, double>? ShearModulus { get; init; }

    /// <summary>The positive thermal conductivity. A material without one has no temperature.</summary>
    public Func<MaterialState, double>? Conductivity { get; init; }

    /// <summary>The positive heat capacity of a unit of mass.</summary>
    public Func<MaterialState, double>? HeatCapacity { get; init; }

    /// <summary>The heat that a unit of volume makes in a unit of time. By default there is none.</summary>
    public Func<MaterialState, double>? Heating { get; init; }

    /// <summary>
    /// This material, with another in a region of the mesh. What the other leaves unset stays as it is here.
    /// </summary>
    public Material Except(Material other, string region)
    {
        ArgumentException.ThrowIfNullOrEmpty(region);
        return Combine(
            other,
            state => state.Point.IsIn(region) ? 1 : 0,
            (own, others) => Law.Of(new Formulas.ByRegion(own, region, others))
        );
    }

    /// <summary>
    /// This material where a composition is 0, another where it is 1, and their mean between. What the other leaves
    /// unset stays as it is here.
    /// </summary>
    /// <param name="composition">The fraction of the other, which the model's tracers carry.</param>
    /// <param name="other">The other material.</param>
    /// <param name="averaging">The mean of the viscosity. That of the other properties is arithmetic.</param>
    public Material MixedWith(Composition composition, Material other, Averaging averaging = Averaging.Harmonic)
    {
        ArgumentNullException.ThrowIfNull(composition);
        return Combine(
            other,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (state) => Math.Clamp(state[composition], 0, 1),
            (own, others) => own.MixedWith(composition, others, averaging)
        );
    }

    private static ArgumentException OnlyInOther(string name) =>
        new($"The {name} is set in the other material alone. Set it in the first one too.");

    private Material Combine(Material other, Func<MaterialState, double> share, Func<Rheology, Rheology, Rheology> mix)
    {
        return new Material
        {
            Viscosity =
                other.Viscosity is null || other.Viscosity == Viscosity
                    ? Viscosity
                    : mix(Viscosity ?? throw OnlyInOther("viscosity"), other.Viscosity),
            Density = Mix("density", Density, other.Density, state => state.ReferenceDensity),
            Expansivity = Mix("expansivity", Expansivity, other.Expansivity, _ => 0),
            ShearModulus = Mix("shear modulus", ShearModulus, other.ShearModulus, otherwise: null),
            Conductivity = Mix("conductivity", Conductivity, other.Conductivity, otherwise: null),
            HeatCapacity = Mix("heat capacity", HeatCapacity, other.HeatCapacity, otherwise: null),
            Heating = Mix("heating", Heating, other.Heating, _ => 0),
        };

        Func<MaterialState, double>? Mix(
            string name,
            Func<MaterialState, double>? own,
            Func<MaterialState, double>? others,
            Func<MaterialState, double>? otherwise
        )
        {
            if (others is null || others == own)
                return own;
            var first = own ?? otherwise ?? throw OnlyInOther(name);
            return [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (state) =>
                share(state) switch
                {
                    0 => first(state),
                    1 => others(state),
                    var between => double.Lerp(first(state), others(state), between),
                };
        }
    }
}
