namespace Geodynamics;

/// <summary>The vertices of a free surface at one time, from left to right. Immutable.</summary>
public sealed class SurfaceProfile
{
    private readonly double time;
    private readonly Readings? readings;

    internal SurfaceProfile(double time, Vector2D[] positions, double[] heights, Readings? readings)
    {
        this.time = time;
        this.readings = readings;
        Positions = positions.AsReadOnly();
        Heights = heights.AsReadOnly();
    }

    /// <summary>The time.</summary>
    public double Time => readings?.Time(time) ?? time;

    /// <summary>Where each is.</summary>
    public IReadOnlyList<Vector2D> Positions { get; }

    /// <summary>How far each lies above the mean level of the top of the model's own mesh.</summary>
    public IReadOnlyList<double> Heights { get; }
}
