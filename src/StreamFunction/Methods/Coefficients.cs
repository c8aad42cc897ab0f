namespace StreamFunction;

/// <summary>What a Stokes form reads.</summary>
/// <param name="Law">The stress, at the present velocity.</param>
/// <param name="Force">The body force, if any.</param>
internal sealed record Coefficients(StressLaw Law, Func<MeshPoint, Vector2D>? Force)
{
    public ViscositySamples Viscosity => Law.Viscosity;

    public VectorField Velocity => Law.Velocity;

    /// <summary>The body force at a point, or zero if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D ForceAt(MeshPoint point) =>
        Force is null ? default
        : Force(point) is { IsFinite: true } force ? force
        : RefuseForce(point);

    private static Vector2D RefuseForce(MeshPoint point) =>
        throw new NotFiniteNumberException($"The body force is not finite at {point.Position}.");
}
