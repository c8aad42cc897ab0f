namespace StreamFunction;

/// <summary>
/// What the flow does on named boundaries. Every boundary facet needs exactly one condition; periodic sides are joined
/// in the mesh, by <see cref="Mesh.WithPeriodicSides"/>, and need none. Immutable.
/// </summary>
public sealed class BoundaryCondition
{
    private readonly Func<Vector2D, Vector2D>? velocity;

    private readonly Func<FacetPoint, Vector2D>? traction;

    private BoundaryCondition(
        BoundaryKind kind,
        IEnumerable<string> boundaries,
        Func<Vector2D, Vector2D>? velocity = null,
        Func<FacetPoint, Vector2D>? traction = null
    )
    {
        Kind = kind;
        Names = [.. boundaries];
        this.velocity = velocity;
        this.traction = traction;
    }

    /// <summary>Whether it was made by <see cref="InTime"/>.</summary>
    public bool ChangesInTime => Schedule is not null || Follower?.For(numbers: null).ChangesInTime == true;

    internal BoundaryKind Kind { get; }

    internal string[] Names { get; }

    internal bool IsWall => Kind is not (BoundaryKind.Traction or BoundaryKind.TangentialVelocity);

    internal bool LetsFluidThrough => Kind is BoundaryKind.Velocity or BoundaryKind.NormalVelocity;

    internal bool HoldsTangentialVelocity =>
        Kind is not (BoundaryKind.FreeSlip or BoundaryKind.NormalVelocity or BoundaryKind.Traction);

    internal bool HasVelocity => velocity is not null;

    internal bool HasTraction => traction is not null;

    internal bool IsDamped => Resistance is not null;

    private Func<FacetPoint, double>? Resistance { get; init; }

    private Func<double, BoundaryCondition>? Schedule { get; init; }

    private Follower<BoundaryCondition>? Follower { get; init; }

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
        new(BoundaryKind.Sliding, [boundary], Require(velocity));

    /// <summary>A prescribed velocity, which may flow in or out.</summary>
    public static BoundaryCondition Velocity(string boundary, Func<Vector2D, Vector2D> velocity) =>
        new(BoundaryKind.Velocity, [boundary], Require(velocity));

    /// <summary>An open boundary, on which the outside exerts the force σ·n for each unit of length.</summary>
    public static BoundaryCondition Traction(string boundary, Func<Vector2D, Vector2D> traction)
    {
        Require(traction);
        return new BoundaryCondition(BoundaryKind.Traction, [boundary], traction: facet => traction(facet.Position));
    }

    /// <summary>An open boundary under a pressure, with no shear stress.</summary>
    public static BoundaryCondition Pressure(string boundary, Func<Vector2D, double> pressure)
    {
        Require(pressure);
        return new BoundaryCondition(BoundaryKind.Traction, [boundary], traction: facet =>
            -pressure(facet.Position) * facet.Normal
        );
    }

    /// <summary>
    /// An open boundary with no shear stress, whose pressure rises with the outflow: σ·n = −(pressure + resistance ·
    /// u·n) n.
    /// </summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="pressure">The pressure at rest.</param>
    /// <param name="resistance">From 0. For a free surface it is ρ g times the step.</param>
    public static BoundaryCondition Damped(
        string boundary,
        Func<FacetPoint, double> pressure,
        Func<FacetPoint, double> resistance
    )
    {
        Require(pressure);
        return new BoundaryCondition(BoundaryKind.Traction, [boundary], traction: facet =>
            -pressure(facet) * facet.Normal
        )
        {
            Resistance = Require(resistance),
        };
    }

    /// <summary>A boundary through which the fluid is pushed or pulled, and along which it is free to move.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="velocity">Only its normal part is used.</param>
    /// <param name="traction">Only its tangential part is used. By default it is zero.</param>
    public static BoundaryCondition NormalVelocity(
        string boundary,
        Func<Vector2D, Vector2D> velocity,
        Func<Vector2D, Vector2D>? traction = null
    ) =>
        new(
            BoundaryKind.NormalVelocity,
            [boundary],
            Require(velocity),
            traction is null ? null : facet => Along(facet.Tangent, traction(facet.Position))
        );

    /// <summary>An open boundary along which the fluid's velocity is given.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="velocity">Only its tangential part is used.</param>
    /// <param name="traction">Only its normal part is used. By default it is zero.</param>
    public static BoundaryCondition TangentialVelocity(
        string boundary,
        Func<Vector2D, Vector2D> velocity,
        Func<Vector2D, Vector2D>? traction = null
    ) =>
        new(
            BoundaryKind.TangentialVelocity,
            [boundary],
            Require(velocity),
            traction is null ? null : facet => Along(facet.Normal, traction(facet.Position))
        );

    /// <summary>
    /// A condition whose values change in time. Its kind and its names must not. A steady problem takes time 0.
    /// </summary>
    public static BoundaryCondition InTime(Func<double, BoundaryCondition> condition) =>
        new(default, []) { Schedule = Require(condition) };

    /// <summary>This condition as it is at a time.</summary>
    public BoundaryCondition At(double time) => At(time, numbers: null);

    /// <summary>
    /// Whether it is for a named boundary. One that changes in time must be taken <see cref="At(double)"/> a time first.
    /// </summary>
    public bool IsOn(string boundary) => Names.Contains(boundary);

    /// <summary>A condition whose values follow a number that is solved for.</summary>
    internal static BoundaryCondition Following(Follower<BoundaryCondition> follower) =>
        new(default, []) { Follower = follower };

    /// <summary>This condition at a time, for the values that such numbers have by their names.</summary>
    internal BoundaryCondition At(double time, Func<string, double>? numbers) =>
        (Schedule?.Invoke(time) ?? Follower?.For(numbers))?.At(time, numbers) ?? this;

    internal Vector2D VelocityAt(Vector2D position) => RequireFinite(velocity?.Invoke(position) ?? default, position);

    internal Vector2D TractionAt(FacetPoint facet) => RequireFinite(traction?.Invoke(facet) ?? default, facet.Position);

    internal double ResistanceAt(FacetPoint facet) =>
        (Resistance?.Invoke(facet) ?? 0) is var value and >= 0 and < double.PositiveInfinity
            ? value
            : throw new ArgumentException(
                $"The resistance on {Description} is negative or not finite at {facet.Position}."
            );

    private static Vector2D Along(Vector2D direction, Vector2D vector) => vector.Dot(direction) * direction;

    private static T Require<T>(T function, [CallerArgumentExpression(nameof(function))] string name = "") =>
        function ?? throw new ArgumentNullException(name);

    private Vector2D RequireFinite(Vector2D value, Vector2D position) =>
        value.IsFinite
            ? value
            : throw new ArgumentException($"The condition on {Description} is not finite at {position}.");
}
