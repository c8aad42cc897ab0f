namespace StreamFunction;

/// <summary>What a Stokes form reads.</summary>
/// <param name="Viscosity">The viscosity, sampled at the present velocity.</param>
/// <param name="Force">The body force, if any.</param>
/// <param name="Velocity">The present velocity.</param>
/// <param name="Newton">
/// How much of the viscosity's derivative goes into the matrix: 0 for Picard's, and up to 1.
/// </param>
internal sealed record Coefficients(
    ViscositySamples Viscosity,
    Func<MeshPoint, Vector2D>? Force,
    VectorField Velocity,
    double Newton = 0
)
{
    // The square of a smaller strain rate has lost its digits.
    private const double SmallestNorm = 1e-150;

    /// <summary>The body force at a point, or zero if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D ForceAt(MeshPoint point) =>
        Force is null ? default
        : Force(point) is { IsFinite: true } force ? force
        : RefuseForce(point);

    /// <summary>
    /// The stress 2μ ε changes by 2μ (δε + θ N (N:δε)), where N is the direction of the strain rate and
    /// θ = d log μ / d log ε. This returns θ, and N in the plane and across it.
    /// </summary>
    public (double Slope, Tensor2D Direction, double Across) Softening(MeshPoint point, int sample)
    {
        var slope = Newton == 0 ? 0 : Newton * Viscosity.Slope(sample);
        if (slope == 0)
            return default;
        var (inPlane, across) = StrainRate(point, sample);
        var norm = Math.Sqrt(inPlane.Contract(inPlane) + across * across);
        return norm > SmallestNorm ? (slope, 1 / norm * inPlane, across / norm) : default;
    }

    /// <summary>The deviatoric stress over 2μ, in the plane and across it.</summary>
    public (Tensor2D InPlane, double Across) StrainRate(MeshPoint point, int sample)
    {
        var (inPlane, across) = Velocity.Deviator(point);
        var memory = Viscosity.Memory(sample);
        return (inPlane + memory, across - memory.Trace);
    }

    private static Vector2D RefuseForce(MeshPoint point) =>
        throw new NotFiniteNumberException($"The body force is not finite at {point.Position}.");
}
