namespace Geodynamics;

/// <summary>
/// The anisotropy of a finely layered medium. The model's viscosity holds for stretching along the layers, and a
/// multiple of it for shear on them. Immutable; its laws are called from several threads.
/// </summary>
public sealed class Layering
{
    /// <summary>Describes the layers.</summary>
    /// <param name="director">The normal of the layers. Its length and its sign do not matter, but it must not be zero.</param>
    /// <param name="shearRatio">The viscosity for shear on the layers over the other. It is positive, and 1 is isotropic.</param>
    public Layering(Func<MaterialState, Vector2D> director, Func<MaterialState, double> shearRatio)
    {
        Director = director ?? throw new ArgumentNullException(nameof(director));
        ShearRatio = shearRatio ?? throw new ArgumentNullException(nameof(shearRatio));
    }

    internal Func<MaterialState, Vector2D> Director { get; }

    internal Func<MaterialState, double> ShearRatio { get; }
}
