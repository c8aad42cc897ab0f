namespace Geodynamics;

/// <summary>
/// What a <see cref="TransportedField"/> S does on a named boundary. Nothing diffuses through a boundary that has no
/// condition. Immutable.
/// </summary>
public sealed class FieldCondition
{
    private readonly Func<Vector2D, double> value;
    private readonly Func<Vector2D, double>? coefficient;

    private FieldCondition(
        string boundary,
        ConditionKind kind,
        Func<Vector2D, double> value,
        Func<Vector2D, double>? coefficient = null
    )
    {
        ArgumentNullException.ThrowIfNull(value);
        Boundary = boundary;
        Kind = kind;
        this.value = value;
        this.coefficient = coefficient;
    }

    internal string Boundary { get; }

    internal ConditionKind Kind { get; }

    internal bool ChangesInTime => Schedule is not null || Follower?.For(numbers: null).ChangesInTime == true;

    private Func<double, FieldCondition>? Schedule { get; init; }

    private Follower<FieldCondition>? Follower { get; init; }

    /// <summary>A fixed value.</summary>
    public static FieldCondition Value(string boundary, Func<Vector2D, double> value) =>
        new(boundary, ConditionKind.Fixed, value);

    /// <summary>A prescribed flux κ ∂S/∂n, positive into the fluid. In an anelastic model it is ρ κ ∂S/∂n.</summary>
    public static FieldCondition Flux(string boundary, Func<Vector2D, double> inward) =>
        new(boundary, ConditionKind.Flux, inward);

    /// <summary>An exchange with the surroundings: the flux into the fluid is coefficient · (ambient − S).</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="coefficient">From 0, which lets nothing through.</param>
    /// <param name="ambient">The value in the surroundings.</param>
    public static FieldCondition Transfer(
        string boundary,
        Func<Vector2D, double> coefficient,
        Func<Vector2D, double> ambient
    ) =>
        new(
            boundary,
            ConditionKind.Transfer,
            ambient,
            coefficient ?? throw new ArgumentNullException(nameof(coefficient))
        );

    /// <summary>A value that holds wherever the flow enters. Nothing diffuses through the rest of the boundary.</summary>
    public static FieldCondition Inflow(string boundary, Func<Vector2D, double> value) =>
        new(boundary, ConditionKind.Inflow, value);

    /// <summary>
    /// A condition whose values change in time. Its kind and its name must not. A steady state takes time 0.
    /// </summary>
    public static FieldCondition InTime(Func<double, FieldCondition> condition) =>
        new("", default, _ => 0) { Schedule = condition ?? throw new ArgumentNullException(nameof(condition)) };

    internal static FieldCondition Following(Follower<FieldCondition> follower) =>
        new("", default, _ => 0) { Follower = follower };

    /// <summary>This condition at a time, for the values that the model's scalars have by their names.</summary>
    internal FieldCondition At(double time, Func<string, double>? numbers) =>
        (Schedule?.Invoke(time) ?? Follower?.For(numbers))?.At(time, numbers) ?? this;

    /// <summary>The value or the flux of a field at a position.</summary>
    internal double At(Vector2D position, FieldName field)
    {
        if (value(position) is var found && double.IsFinite(found))
            return found;

        var quantity = (field.IsOwn, Kind == ConditionKind.Flux) switch
        {
            (true, true) => $"flux of '{field.Text}'",
            (true, false) => $"value of '{field.Text}'",
            (false, true) => "heat flux",
            (false, false) => "temperature",
        };
        throw new ArgumentException(
            Invariant($"The {quantity} on '{Boundary}' is not finite: it is {found} at {position}.")
        );
    }

    internal double Coefficient(Vector2D position, FieldName field) =>
        coefficient!(position) is var found && found is >= 0 and < double.PositiveInfinity
            ? found
            : throw new ArgumentException(
                $"The coefficient of {(field.IsOwn ? $"transfer of '{field.Text}'" : "heat transfer")} on '{Boundary}' "
                    + Invariant($"must be finite and not negative, but it is {found} at {position}.")
            );
}

internal enum ConditionKind
{
    Fixed,
    Flux,
    Transfer,
    Inflow,
}
