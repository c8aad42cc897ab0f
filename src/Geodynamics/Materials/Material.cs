using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>
/// A material in any consistent units, by laws of its state, which are called from several threads. Immutable;
/// <c>with</c> makes a changed copy.
/// </summary>
public sealed record Material
{
    /// <summary>The <see cref="ShearModulus"/> of a material that is not elastic, for a model in which another one is.</summary>
    public static Func<MaterialState, double> NotElastic { get; } = _ => double.PositiveInfinity;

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

    /// <summary>The lists from which it was made, whose shares a run checks on its tracers.</summary>
    internal ImmutableArray<MaterialList> Lists { get; private init; } = [];

    private bool IsMixed { get; init; }

    /// <summary>
    /// Any number of materials, each with its share. What one leaves unset is taken from the background, or without one
    /// from the first. The result is that of a chain of <see cref="MixedWith"/>, but a run checks the shares.
    /// </summary>
    /// <param name="parts">The materials. Their shares are not negative, and add up to 1 on each tracer.</param>
    /// <param name="background">What fills the rest, if the shares add up to less. By default nothing may.</param>
    /// <param name="averaging">The mean of the viscosity.</param>
    public static Material Mixture(
        IEnumerable<(Composition Share, Material Material)> parts,
        Material? background = null,
        Averaging averaging = Averaging.Harmonic
    )
    {
        (Composition Share, Material Material)[] all = [.. parts];
        if (all.Length == 0 || Array.Exists(all, part => part.Share is null || part.Material is null))
            throw new ArgumentException("A mixture needs one part or more, and none of them null.", nameof(parts));
        if (all.CountBy(part => part.Share).FirstOrDefault(share => share.Value > 1).Key is { } repeated)
            throw new ArgumentException(
                $"The composition '{repeated.Name}' is the share of two materials.",
                nameof(parts)
            );

        var first = background ?? all[0].Material;
        var mixture = all.Skip(background is null ? 1 : 0)
            .Aggregate(first, (sofar, part) => sofar.MixedWith(part.Share, part.Material, averaging));
        var list = new MaterialList([.. all.Select(part => part.Share)], HasBackground: background is not null);
        return mixture with { Lists = mixture.Lists.Add(list) };
    }

    /// <summary>
    /// This material, with another in a region of the mesh. What the other leaves unset stays as it is here.
    /// </summary>
    public Material Except(Material other, string region)
    {
        ArgumentException.ThrowIfNullOrEmpty(region);
        return Combine(other, new Blend(state => state.Point.IsIn(region) ? 1 : 0, Composition: null), (own, others) =>
            Law.Of(new Formulas.ByRegion(own, region, others))
        );
    }

    /// <summary>
    /// This material where a composition is 0, another where it is 1, and their mean between. What the other leaves
    /// unset stays as it is here. In a chain, a later material takes its share of each tracer first, and an earlier one
    /// at most what is left.
    /// </summary>
    /// <param name="composition">The fraction of the other, which the model's tracers carry.</param>
    /// <param name="other">The other material.</param>
    /// <param name="averaging">
    /// The mean of the viscosity. The other properties mix as what adds: ρ, ρ c, ρ α, the heating, the conductivity and 1/G.
    /// </param>
    public Material MixedWith(Composition composition, Material other, Averaging averaging = Averaging.Harmonic)
    {
        ArgumentNullException.ThrowIfNull(composition);
        return Combine(
            other,
            new Blend(
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (state) => state.ShareOf(composition),
                composition
            )
            {
                SkipsInfinite = averaging != Averaging.Harmonic,
            },
            (own, others) => own.MixedWith(composition, others, averaging)
        );
    }

    private static ArgumentException OnlyInOther(string name) =>
        new(
            $"The {name} is set in the other material alone. Set it in the first one too"
                + (name == "shear modulus" ? $", if need be to {nameof(Material)}.{nameof(NotElastic)}." : ".")
        );

    private Material Combine(Material other, Blend blend, Func<Rheology, Rheology, Rheology> mix)
    {
        ArgumentNullException.ThrowIfNull(other);
        var ownDensity = Density ?? (state => state.ReferenceDensity);
        var byMass =
            (other.Density is null || other.Density == Density) && !(IsMixed && Density is not null)
                ? blend
                : blend with
                {
                    Weights = (ownDensity, other.Density ?? blend.Inherited(ownDensity)),
                };
        return new Material
        {
            Viscosity =
                other.Viscosity is null || other.Viscosity == Viscosity
                    ? Viscosity
                    : mix(Viscosity ?? throw OnlyInOther("viscosity"), other.Viscosity),
            Density = Mix("density", blend, Density, other.Density, ownDensity),
            Expansivity = OfMass("expansivity", Expansivity, other.Expansivity, _ => 0),
            ShearModulus = Mix(
                "shear modulus",
                blend with
                {
                    IsHarmonic = true,
                },
                ShearModulus,
                other.ShearModulus,
                otherwise: null
            ),
            Conductivity = Mix("conductivity", blend, Conductivity, other.Conductivity, otherwise: null),
            HeatCapacity = OfMass("heat capacity", HeatCapacity, other.HeatCapacity, otherwise: null),
            Heating = Mix("heating", blend, Heating, other.Heating, _ => 0),
            IsMixed = IsMixed || other.IsMixed || blend.Composition is not null,
            Lists = [.. Lists.Concat(other.Lists).Select(list => list with { HasBackground = true })],
        };

        // A property that the other inherits from a mixture still counts by the other's own density.
        Func<MaterialState, double>? OfMass(
            string name,
            Func<MaterialState, double>? own,
            Func<MaterialState, double>? others,
            Func<MaterialState, double>? otherwise
        ) =>
            IsMixed
            && own is not null
            && own != others
            && (others ?? other.Density) is not null
            && byMass.Weights is not null
                ? byMass.Of(own, others ?? blend.Inherited(own))
                : Mix(name, byMass, own, others, otherwise);

        static Func<MaterialState, double>? Mix(
            string name,
            Blend way,
            Func<MaterialState, double>? own,
            Func<MaterialState, double>? others,
            Func<MaterialState, double>? otherwise
        ) => others is null || others == own ? own : way.Of(own ?? otherwise ?? throw OnlyInOther(name), others);
    }
}
