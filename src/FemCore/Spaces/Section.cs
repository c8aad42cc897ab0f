namespace FemCore;

/// <summary>
/// The body of which a mesh is the section. A weight w turns its areas into volumes, a velocity without divergence has
/// div(w u) = 0, and the strain rate across the plane is u·∇w/w.
/// </summary>
internal enum Section
{
    /// <summary>A prism of unit length, with w = 1.</summary>
    Plane,

    /// <summary>A body around the axis x = 0, with w = 2πx.</summary>
    Axisymmetric,

    /// <summary>
    /// The slice along the equator of a sphere around the origin (Hernlund and Tackley, 2008). With w = 2r, a whole ring
    /// has the volume of the whole shell.
    /// </summary>
    SphericalAnnulus,
}

/// <summary>The weight of a <see cref="Section"/>, and its derivatives.</summary>
internal static class Sections
{
    public static Section Of(bool isAxisymmetric, bool isSphericalAnnulus) =>
        isAxisymmetric && isSphericalAnnulus
            ? throw new ArgumentException("A mesh is axisymmetric or a spherical annulus, but not both.")
        : isAxisymmetric ? Section.Axisymmetric
        : isSphericalAnnulus ? Section.SphericalAnnulus
        : Section.Plane;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Weight(this Section section, Vector2D position) =>
        section == Section.Plane ? 1
        : section == Section.Axisymmetric ? double.Tau * position.X
        : 2 * position.Length;

    /// <summary>The same without the cost of a position, where none is needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Weight(this Section section, MeshPoint point) =>
        section == Section.Plane ? 1 : section.Weight(point.Position);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Weight(this Section section, in LaneVector position) =>
        section == Section.Axisymmetric ? double.Tau * position.X : 2 * Lanes.Sqrt(position.LengthSquared);

    /// <summary>k = ∇w/w.</summary>
    public static Vector2D Curvature(this Section section, Vector2D position) =>
        section == Section.Plane ? default
        : section == Section.Axisymmetric ? new Vector2D(1 / position.X, 0)
        : position / position.LengthSquared;

    /// <summary>The same for a section that is not plane. On an axis it is 0, since nothing acts there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector Curvature(this Section section, in LaneVector position) =>
        section == Section.Axisymmetric
            ? new LaneVector(Lanes.IfPositive(position.X, 1 / position.X, default), default)
            : 1 / position.LengthSquared * position;

    /// <summary>The s in ∇k = −k ⊗ k + s k⊥ ⊗ k⊥, which is 1 where the lines of equal weight are circles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Roundness(this Section section) => section == Section.SphericalAnnulus ? 1 : 0;
}
