namespace Geodynamics;

/// <summary>
/// Units for a model in metres, seconds and pascals. With <c>using static</c>, <c>660 * km</c> is a length.
/// </summary>
public static class Units
{
    /// <summary>The molar gas constant, in J/(mol K).</summary>
    public const double GasConstant = 8.314462618;

    /// <summary>0 °C, in K.</summary>
    public const double ZeroCelsius = 273.15;

    /// <summary>A millimetre.</summary>
    public static PhysicalUnit mm { get; } = new("mm", 1e-3);

    /// <summary>A centimetre.</summary>
    public static PhysicalUnit cm { get; } = new("cm", 1e-2);

    /// <summary>A kilometre.</summary>
    public static PhysicalUnit km { get; } = new("km", 1e3);

    /// <summary>A Julian year, of 365.25 days.</summary>
    public static PhysicalUnit yr { get; } = new("yr", 365.25 * 86400);

    /// <summary>A thousand years.</summary>
    public static PhysicalUnit kyr { get; } = new("kyr", 1e3 * yr);

    /// <summary>A million years.</summary>
    public static PhysicalUnit Myr { get; } = new("Myr", 1e6 * yr);

    /// <summary>A billion years.</summary>
    public static PhysicalUnit Gyr { get; } = new("Gyr", 1e9 * yr);

    /// <summary>A megapascal.</summary>
    public static PhysicalUnit MPa { get; } = new("MPa", 1e6);

    /// <summary>A gigapascal.</summary>
    public static PhysicalUnit GPa { get; } = new("GPa", 1e9);

    /// <summary>A degree of angle, in radians.</summary>
    public static PhysicalUnit Degree { get; } = new("°", Math.PI / 180);
}
