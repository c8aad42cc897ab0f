namespace StreamFunction;

/// <summary>What a Stokes form reads.</summary>
/// <param name="Law">The stress, at the present velocity.</param>
/// <param name="Force">The body force, if any.</param>
internal sealed record Coefficients(StressLaw Law, Func<MeshPoint, Vector2D>? Force)
{
    /// <summary>Vectors d, for each of which the fluid feels the force −(d·u) d.</summary>
    public Func<MeshPoint, Vector2D>[] Drags { get; init; } = [];

    public ViscositySamples Viscosity => Law.Viscosity;

    public VectorField Velocity => Law.Velocity;

    /// <summary>The body force at a point, or zero if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D ForceAt(MeshPoint point) =>
        Force is null ? default
        : Force(point) is { IsFinite: true } force ? force
        : RefuseForce(point);

    /// <summary>The same with the drags on the present velocity.</summary>
    public Vector2D WholeForceAt(MeshPoint point)
    {
        var force = ForceAt(point);
        foreach (var drag in Drags)
        {
            var along = drag(point);
            force -= along.Dot(Velocity.Value(point)) * along;
        }

        return force;
    }

    /// <summary>Adds the work of the drags, for the velocity of the trial and the test functions.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddDrags(CellPoint point, LocalSystem local, ShapeVector velocity)
    {
        foreach (var drag in Drags)
        {
            if (drag(point) is var along && along != default)
                local.Add(1, velocity.Dot(along), velocity.Dot(along));
        }
    }

    private static Vector2D RefuseForce(MeshPoint point) =>
        throw new NotFiniteNumberException($"The body force is not finite at {point.Position}.");
}
