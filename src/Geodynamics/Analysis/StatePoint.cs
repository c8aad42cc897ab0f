namespace Geodynamics;

/// <summary>A state at one point, as a <see cref="Functional"/> sees it. It is valid during the call alone.</summary>
public readonly struct StatePoint
{
    private readonly MaterialTable table;

    internal StatePoint(MaterialTable table, MeshPoint point)
    {
        this.table = table;
        Point = point;
    }

    /// <summary>The temperature.</summary>
    public double Temperature => table.Temperature.Value(Point);

    /// <summary>Its gradient.</summary>
    public Vector2D TemperatureGradient => table.TemperatureGradient(Point);

    /// <summary>The velocity.</summary>
    public Vector2D Velocity => table.Velocity.Value(Point);

    /// <summary>What a law would see here, such as the depth and the strain rate.</summary>
    public MaterialState Material => new(table, Point);

    /// <summary>The point, at which fields of your own, such as observations, can be evaluated.</summary>
    public MeshPoint Point { get; }

    internal double Conductivity => table.Conductivity(Point);
}
