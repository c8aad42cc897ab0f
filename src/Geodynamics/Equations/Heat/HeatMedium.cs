namespace Geodynamics;

/// <summary>
/// What the boundary terms and the diagnostics of heat read, at any point. By default it is at rest, with unit
/// properties.
/// </summary>
internal sealed record HeatMedium
{
    public VectorField? Velocity { get; init; }

    /// <summary>ρ c.</summary>
    public Func<MeshPoint, double> Capacity { get; init; } = _ => 1;

    public Func<MeshPoint, double> Conductivity { get; init; } = _ => 1;

    /// <summary>The heat capacity that enters through a unit of the boundary in a unit of time, or 0.</summary>
    public double Inflow(FacetPoint facet) =>
        Velocity?.Value(facet.Here).Dot(facet.Normal) is { } outward and < 0 ? -outward * Capacity(facet.Here) : 0;
}
