namespace StreamFunction;

/// <summary>What a Stokes form reads.</summary>
/// <param name="Law">The stress, at the present velocity.</param>
/// <param name="Force">The body force, if any.</param>
internal sealed record Coefficients(StressLaw Law, Func<MeshPoint, Vector2D>? Force)
{
    /// <summary>A vector d for which the fluid feels the force −(d·u) d, if there is such a drag.</summary>
    public Func<MeshPoint, Vector2D>? Drag { get; init; }

    public ViscositySamples Viscosity => Law.Viscosity;

    public VectorField Velocity => Law.Velocity;

    /// <summary>The body force at a point, or zero if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D ForceAt(MeshPoint point) =>
        Force is null ? default
        : Force(point) is { IsFinite: true } force ? force
        : RefuseForce(point);

    /// <summary>The same with the drag on the present velocity.</summary>
    public Vector2D WholeForceAt(MeshPoint point) =>
        Drag?.Invoke(point) is { } drag ? ForceAt(point) - drag.Dot(Velocity.Value(point)) * drag : ForceAt(point);

    /// <summary>Adds the work of the drag, for the velocities of the trial and the test functions.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddDrag(CellPoint point, LocalSystem local, double weight, ShapeVector trial, ShapeVector test)
    {
        if (Drag!(point) is var drag && drag != default)
            local.Add(weight, trial.Dot(drag), test.Dot(drag));
    }

    private static Vector2D RefuseForce(MeshPoint point) =>
        throw new NotFiniteNumberException($"The body force is not finite at {point.Position}.");
}
