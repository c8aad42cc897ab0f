namespace Geodynamics;

/// <summary>
/// What the temperature does on a named boundary. A boundary with no condition is insulated. Immutable.
/// </summary>
public sealed class ThermalCondition
{
    private readonly Func<Vector2D, double> value;

    private ThermalCondition(string boundary, bool isFixed, Func<Vector2D, double> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        Boundary = boundary;
        IsFixed = isFixed;
        this.value = value;
    }

    internal string Boundary { get; }

    internal bool IsFixed { get; }

    /// <summary>A fixed temperature.</summary>
    public static ThermalCondition Temperature(string boundary, Func<Vector2D, double> temperature) =>
        new(boundary, isFixed: true, temperature);

    /// <summary>A prescribed heat flux ∂T/∂n, positive into the fluid.</summary>
    public static ThermalCondition HeatFlux(string boundary, Func<Vector2D, double> inward) =>
        new(boundary, isFixed: false, inward);

    /// <summary>The temperature or the flux at a position.</summary>
    internal double At(Vector2D position) =>
        value(position) is var found && double.IsFinite(found)
            ? found
            : throw new ArgumentException(
                Invariant($"The {(IsFixed ? "temperature" : "heat flux")} on '{Boundary}' is not finite: ")
                    + Invariant($"it is {found} at {position}.")
            );
}
