namespace Geodynamics;

/// <summary>
/// What tracers can read of a model's state. The costly parts are made when a law first asks for them.
/// </summary>
internal sealed record Surroundings(double Time, double Step, Readings Readings)
{
    public required Layer Layer { get; init; }

    public required Lazy<INamedFields> Fields { get; init; }

    public required Lazy<VectorField> Velocity { get; init; }

    /// <summary>The range within which the temperature is kept between the nodes too.</summary>
    public required Interval Bounds { get; init; }

    public required Lazy<Field> Pressure { get; init; }

    public required Lazy<LinearPieces> VelocityGradient { get; init; }

    public required Lazy<LinearPieces> Stress { get; init; }

    public required Lazy<LinearPieces> PlasticStrainRate { get; init; }

    /// <summary>Whether a law has read anything of the state.</summary>
    public bool HasBeenRead =>
        Fields.IsValueCreated
        || Velocity.IsValueCreated
        || Pressure.IsValueCreated
        || VelocityGradient.IsValueCreated
        || Stress.IsValueCreated
        || PlasticStrainRate.IsValueCreated;
}
