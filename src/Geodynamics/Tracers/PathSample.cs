namespace Geodynamics;

/// <summary>A followed tracer at one time.</summary>
public readonly record struct PathSample
{
    internal PathSample(double time, Vector2D position, double temperature, double pressure)
    {
        Time = time;
        Position = position;
        Temperature = temperature;
        Pressure = pressure;
    }

    /// <summary>The time.</summary>
    public double Time { get; }

    /// <summary>Where it was.</summary>
    public Vector2D Position { get; }

    /// <summary>The temperature there.</summary>
    public double Temperature { get; }

    /// <summary>The pressure that laws saw there.</summary>
    public double Pressure { get; }
}
