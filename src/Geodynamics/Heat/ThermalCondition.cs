namespace Geodynamics;

/// <summary>What the temperature does on a named boundary. A boundary with no condition is insulated. Immutable.</summary>
public sealed class ThermalCondition
{
    private ThermalCondition(string boundary, bool isFixed, Func<Vector2D, double> value) =>
        (Boundary, IsFixed, Value) = (boundary, isFixed, value ?? throw new ArgumentNullException(nameof(value)));

    internal string Boundary { get; }

    internal bool IsFixed { get; }

    internal Func<Vector2D, double> Value { get; }

    /// <summary>A fixed temperature.</summary>
    public static ThermalCondition Temperature(string boundary, Func<Vector2D, double> temperature) => new(boundary, isFixed: true, temperature);

    /// <summary>A prescribed heat flux ∂T/∂n, positive into the fluid.</summary>
    public static ThermalCondition HeatFlux(string boundary, Func<Vector2D, double> inward) => new(boundary, isFixed: false, inward);
}
