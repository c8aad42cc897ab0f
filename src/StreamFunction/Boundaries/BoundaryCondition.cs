namespace StreamFunction;

/// <summary>
/// What the flow does on named boundaries. Every boundary facet needs exactly one condition; periodic sides are joined
/// in the mesh, by <see cref="Mesh.WithPeriodicSides"/>, and need none. Immutable.
/// </summary>
public sealed class BoundaryCondition
{
    private readonly Func<Vector2D, Vector2D>? data;

    private BoundaryCondition(BoundaryKind kind, IEnumerable<string> boundaries, Func<Vector2D, Vector2D>? data = null)
    {
        Kind = kind;
        Names = [.. boundaries];
        this.data = data;
    }

    internal BoundaryKind Kind { get; }

    internal string[] Names { get; }

    internal bool IsWall => Kind != BoundaryKind.Traction;

    internal bool HoldsTangentialVelocity => Kind is not (BoundaryKind.FreeSlip or BoundaryKind.Traction);

    internal string Description => Names.Length == 0 ? "the remaining boundary" : $"'{string.Join("', '", Names)}'";

    /// <summary>
    /// Walls at rest to which the fluid sticks. With no names, all of the boundary that has no other condition.
    /// </summary>
    public static BoundaryCondition NoSlip(params IEnumerable<string> boundaries) =>
        new(BoundaryKind.NoSlip, boundaries);

    /// <summary>
    /// Walls with no flow through them and no shear stress. With no names, all of the boundary that has no other
    /// condition.
    /// </summary>
    public static BoundaryCondition FreeSlip(params IEnumerable<string> boundaries) =>
        new(BoundaryKind.FreeSlip, boundaries);

    /// <summary>
    /// A wall that slides along itself and drags the fluid. Only the part of the velocity along the wall is used.
    /// </summary>
    public static BoundaryCondition Sliding(string boundary, Func<Vector2D, Vector2D> velocity) =>
        WithData(BoundaryKind.Sliding, boundary, velocity);

    /// <summary>A prescribed velocity, which may flow in or out.</summary>
    public static BoundaryCondition Velocity(string boundary, Func<Vector2D, Vector2D> velocity) =>
        WithData(BoundaryKind.Velocity, boundary, velocity);

    /// <summary>An open boundary, on which the outside exerts the force σ·n for each unit of length.</summary>
    public static BoundaryCondition Traction(string boundary, Func<Vector2D, Vector2D> traction) =>
        WithData(BoundaryKind.Traction, boundary, traction);

    /// <summary>The velocity or the traction at a position.</summary>
    internal Vector2D At(Vector2D position) =>
        (data?.Invoke(position) ?? default) is { IsFinite: true } value
            ? value
            : throw new ArgumentException($"The condition on {Description} is not finite at {position}.");

    private static BoundaryCondition WithData(BoundaryKind kind, string boundary, Func<Vector2D, Vector2D> data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new BoundaryCondition(kind, [boundary], data);
    }
}
