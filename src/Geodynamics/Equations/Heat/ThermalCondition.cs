namespace Geodynamics;

/// <summary>
/// What the temperature does on a named boundary. A boundary with no condition is insulated. Immutable.
/// </summary>
public sealed class ThermalCondition
{
    private readonly Func<Vector2D, double> value;
    private readonly Func<Vector2D, double>? coefficient;

    private ThermalCondition(
        string boundary,
        ThermalKind kind,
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

    internal ThermalKind Kind { get; }

    internal bool ChangesInTime => Schedule is not null;

    private Func<double, ThermalCondition>? Schedule { get; init; }

    /// <summary>A fixed temperature.</summary>
    public static ThermalCondition Temperature(string boundary, Func<Vector2D, double> temperature) =>
        new(boundary, ThermalKind.Fixed, temperature);

    /// <summary>A prescribed heat flux k ∂T/∂n, positive into the fluid.</summary>
    public static ThermalCondition HeatFlux(string boundary, Func<Vector2D, double> inward) =>
        new(boundary, ThermalKind.Flux, inward);

    /// <summary>Heat transfer to the surroundings: the flux into the fluid is coefficient · (ambient − T).</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="coefficient">From 0, which insulates.</param>
    /// <param name="ambient">The temperature of the surroundings.</param>
    public static ThermalCondition HeatTransfer(
        string boundary,
        Func<Vector2D, double> coefficient,
        Func<Vector2D, double> ambient
    ) =>
        new(
            boundary,
            ThermalKind.Transfer,
            ambient,
            coefficient ?? throw new ArgumentNullException(nameof(coefficient))
        );

    /// <summary>
    /// A temperature that holds wherever the flow enters. The rest of the boundary conducts no heat, and nor does a
    /// part where the flow is a thousand times slower than diffusion across the mesh.
    /// </summary>
    public static ThermalCondition InflowTemperature(string boundary, Func<Vector2D, double> temperature) =>
        new(boundary, ThermalKind.Inflow, temperature);

    /// <summary>
    /// A condition whose values change in time. Its kind and its name must not. A steady state takes time 0.
    /// </summary>
    public static ThermalCondition InTime(Func<double, ThermalCondition> condition) =>
        new("", default, _ => 0) { Schedule = condition ?? throw new ArgumentNullException(nameof(condition)) };

    internal ThermalCondition AtTime(double time) => Schedule?.Invoke(time).AtTime(time) ?? this;

    /// <summary>The temperature or the flux at a position.</summary>
    internal double At(Vector2D position) =>
        value(position) is var found && double.IsFinite(found)
            ? found
            : throw new ArgumentException(
                Invariant(
                    $"The {(Kind == ThermalKind.Flux ? "heat flux" : "temperature")} on '{Boundary}' is not finite: "
                ) + Invariant($"it is {found} at {position}.")
            );

    internal double Coefficient(Vector2D position) =>
        coefficient!(position) is var found && found is >= 0 and < double.PositiveInfinity
            ? found
            : throw new ArgumentException(
                Invariant($"The coefficient of heat transfer on '{Boundary}' must be finite and not negative, ")
                    + Invariant($"but it is {found} at {position}.")
            );
}

internal enum ThermalKind
{
    Fixed,
    Flux,
    Transfer,
    Inflow,
}
