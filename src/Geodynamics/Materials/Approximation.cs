namespace Geodynamics;

/// <summary>
/// How much of a material's compressibility a model keeps. All but the first need absolute temperatures.
/// </summary>
public enum Approximation
{
    /// <summary>The flow keeps its volume, and makes no heat.</summary>
    Boussinesq,

    /// <summary>The flow keeps its volume. Shear, compression and changes of phase make heat.</summary>
    ExtendedBoussinesq,

    /// <summary>TALA: as the extended one, but the flow keeps its mass in the reference density.</summary>
    TruncatedAnelastic,

    /// <summary>ALA: as the truncated one, and the pressure changes the density that gravity acts on.</summary>
    Anelastic,
}
