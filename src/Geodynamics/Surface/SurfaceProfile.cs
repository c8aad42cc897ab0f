namespace Geodynamics;

/// <summary>The vertices of a free surface at one time, from left to right. Immutable.</summary>
public sealed class SurfaceProfile
{
    internal SurfaceProfile(double time, Vector2D[] positions, double[] heights)
    {
        Time = time;
        Positions = positions.AsReadOnly();
        Heights = heights.AsReadOnly();
    }

    /// <summary>The time.</summary>
    public double Time { get; }

    /// <summary>Where each is.</summary>
    public IReadOnlyList<Vector2D> Positions { get; }

    /// <summary>How far each lies above the mean level of the top of the model's own mesh.</summary>
    public IReadOnlyList<double> Heights { get; }
}
