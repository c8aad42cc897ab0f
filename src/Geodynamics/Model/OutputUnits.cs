namespace Geodynamics;

/// <summary>
/// The units in which a model's VTK files and series show it. One that is null stays the model's own. Immutable.
/// </summary>
public sealed record OutputUnits
{
    /// <summary>km, Myr and cm/yr, for a model in SI units.</summary>
    public static OutputUnits Geological { get; } =
        new()
        {
            Length = Units.km,
            Time = Units.Myr,
            Velocity = Units.cm / Units.yr,
        };

    /// <summary>That of coordinates.</summary>
    public PhysicalUnit? Length { get; init; }

    /// <summary>That of times.</summary>
    public PhysicalUnit? Time { get; init; }

    /// <summary>That of velocities.</summary>
    public PhysicalUnit? Velocity { get; init; }
}
