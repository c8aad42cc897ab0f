namespace Geodynamics;

/// <summary>The way in which a property of two materials is mixed.</summary>
/// <param name="Share">That of the second material, from 0 to 1.</param>
/// <param name="Composition">What gives the share, if it may lie between those.</param>
internal sealed record Blend(Func<MaterialState, double> Share, Composition? Composition)
{
    /// <summary>The two densities, for a property of a unit of mass.</summary>
    public (Func<MaterialState, double> First, Func<MaterialState, double> Second)? Weights { get; init; }

    /// <summary>Whether it is the property's inverse that adds.</summary>
    public bool IsHarmonic { get; init; }

    /// <summary>
    /// Whether a part whose inverse is nothing beside the other's is left out. A fluid has no spring, and stiffens none
    /// unless its viscosity is in series too.
    /// </summary>
    public bool SkipsInfinite { get; init; }

    /// <summary>A law is never evaluated where it has no share, since it need not be defined there.</summary>
    public Func<MaterialState, double> Of(Func<MaterialState, double> first, Func<MaterialState, double> second) =>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (state) =>
            Share(state) switch
            {
                0 => first(state),
                1 => second(state),
                var between => Mean(first, second, state, between),
            };

    /// <summary>A law of the first material, as the second inherits it.</summary>
    public Func<MaterialState, double> Inherited(Func<MaterialState, double> law) =>
        Composition is { } own ? state => law(state.AsHeirOf(own)) : law;

    private double Mean(
        Func<MaterialState, double> first,
        Func<MaterialState, double> second,
        MaterialState state,
        double share
    )
    {
        var (outside, inside) = (state.Part(Composition!, isInside: false), state.Part(Composition!, isInside: true));
        if (Weights is var (firstWeight, secondWeight))
        {
            var mass = share * secondWeight(inside);
            share = mass / (mass + (1 - share) * firstWeight(outside));
        }

        var (one, other) = (first(outside), second(inside));
        if (!IsHarmonic)
            return double.Lerp(one, other, share);
        var isLost = 1 / one + 1 / other == Math.Max(1 / one, 1 / other);
        return SkipsInfinite && isLost ? Math.Min(one, other) : 1 / double.Lerp(1 / one, 1 / other, share);
    }
}
