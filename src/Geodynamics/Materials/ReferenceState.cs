namespace Geodynamics;

/// <summary>The layer at rest, by functions of depth, which are called from several threads. Immutable.</summary>
public sealed record ReferenceState
{
    /// <summary>
    /// The positive density. Pressures and tractions are in excess of its weight, and an anelastic flow keeps its mass
    /// in it. By default there is none, and they are whole.
    /// </summary>
    public Func<double, double>? Density { get; init; }

    /// <summary>
    /// The temperature at which a material has its <see cref="Material.Density"/>. By default it is 0.
    /// </summary>
    public Func<double, double>? Temperature { get; init; }

    /// <summary>
    /// (∂ρ/∂P)/ρ, for <see cref="Approximation.Anelastic"/>. By default it is what makes the density rise as it does
    /// under its own weight, which keeps the matrix symmetric and the energy in balance.
    /// </summary>
    public Func<double, double>? Compressibility { get; init; }
}
