namespace StreamFunction;

/// <summary>The weights of the average, and the penalty, at one point of a facet.</summary>
/// <param name="WeightHere">The weight w⁺ of the stress here, from 0 to 1. On a wall it is 1.</param>
/// <param name="Beta">The penalty β on the jump of the velocity.</param>
public readonly record struct FacetPenalty(double WeightHere, double Beta)
{
    /// <summary>The weight w⁻ = 1 − w⁺ of the stress there.</summary>
    public double WeightThere => 1 - WeightHere;

    /// <summary>ζ⁺ = w⁺ / √β.</summary>
    public double ZetaHere => WeightHere / Math.Sqrt(Beta);

    /// <summary>ζ⁻ = w⁻ / √β, which is 0 on a wall.</summary>
    public double ZetaThere => WeightThere / Math.Sqrt(Beta);

    /// <summary>The robust choice w± = ζ± / (ζ⁺ + ζ⁻) and β = (ζ⁺ + ζ⁻)⁻².</summary>
    /// <param name="here">ζ⁺.</param>
    /// <param name="there">ζ⁻, or 0 on a wall.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FacetPenalty FromZeta(double here, double there)
    {
        var reciprocal = 1 / (here + there);
        return new FacetPenalty(Math.Min(1, here * reciprocal), reciprocal * reciprocal);
    }
}
