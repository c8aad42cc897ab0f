namespace Geodynamics;

/// <summary>
/// What tracers can read of a model's state. The costly parts are made when a law first asks for them.
/// </summary>
internal sealed record Surroundings(double Time, double Step, Field Temperature)
{
    public required Lazy<Field> Pressure { get; init; }

    public required Lazy<LinearPieces> VelocityGradient { get; init; }

    public required Lazy<LinearPieces> Stress { get; init; }

    public required Lazy<LinearPieces> PlasticStrainRate { get; init; }
}
