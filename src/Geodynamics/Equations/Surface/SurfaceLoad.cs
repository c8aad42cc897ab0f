namespace Geodynamics;

/// <summary>
/// A free surface as the flow feels it: the weight of what lies between the mesh and where the surface will be, once
/// this very flow has moved it. That makes a step of any length stable (Kaus, Mühlhaus and May, 2010).
/// </summary>
internal sealed class SurfaceLoad(FreeSurface surface, string top)
{
    public string Top => top;

    /// <summary>The condition before any weight is known.</summary>
    public BoundaryCondition Weightless => BoundaryCondition.Damped(top, _ => 0, _ => 0);

    public BoundaryCondition In(MaterialTable table)
    {
        var layer = table.Layer;
        var motion = layer.Motion!;
        return BoundaryCondition.Damped(top, Pressure, facet => motion.Step * Weight(table, facet));

        // Tractions are in excess of the reference's weight, which the surface does not bear.
        double Pressure(FacetPoint facet) =>
            Weight(table, facet) * motion.Lag.Value(facet.Here) * layer.Up(facet.Position).Dot(facet.Normal)
            - Background(table, facet.Position);
    }

    /// <summary>ρ g just below the surface.</summary>
    public double Weight(MaterialTable table, FacetPoint facet) =>
        Math.Max(0, surface.Rayleigh + table.WholeDensity(facet.Here))
        * table.Layer.Gravity.Acceleration(facet.Position).Length;

    /// <summary>The pressure that the flow's own leaves out.</summary>
    public double Background(MaterialTable table, Vector2D position) =>
        table.Laws.ReferenceDensity is { } density
            ? table.Layer.Weigh(density, position)
            : surface.Rayleigh * table.Layer.Gravity.Acceleration(position).Length * table.Depth(position);
}
