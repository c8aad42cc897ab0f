namespace Geodynamics;

/// <summary>
/// A free surface as the flow feels it: the weight of what lies between the mesh and where the surface will be, once
/// this very flow has moved it. That makes a step of any length stable (Kaus, Mühlhaus and May, 2010).
/// The surface cannot follow the wiggles of the flow within a facet, and their weight would be a drag of first order in
/// the step. So the weight is that after the expected flow, and only the departure from this acts point by point.
/// </summary>
internal static class SurfaceLoad
{
    /// <summary>The condition on the top in a state, or before any weight is known.</summary>
    public static BoundaryCondition On(string top, MaterialTable? table)
    {
        if (table?.Layer.Motion is not { } motion)
            return BoundaryCondition.Damped(top, _ => 0, _ => 0);

        var restraint = table.Snapshot.OnSurface;
        var expected = restraint is null ? null : table.Snapshot.With(FieldName.Flow, restraint.Flow).Velocity;
        return BoundaryCondition.Damped(top, Pressure, facet => motion.Step * Weight(table, facet));

        // Tractions are in excess of the reference's weight, which the surface does not bear.
        double Pressure(FacetPoint facet) =>
            Weight(table, facet) * Thickness(facet) - table.BackgroundPressureOnTop(facet.Position);

        // What would lie on the mesh without any flow through it.
        double Thickness(FacetPoint facet) =>
            (restraint?.Amount ?? motion.Lag).Value(facet.Here) * table.Layer.Up(facet.Position).Dot(facet.Normal)
            - motion.Step * (expected?.Value(facet.Here).Dot(facet.Normal) ?? 0);
    }

    /// <summary>ρ g just below the surface, with any other force that pulls the same way.</summary>
    public static double Weight(MaterialTable table, FacetPoint facet)
    {
        var weight = table.WholeDensity(facet.Here) * table.Layer.Gravity.Acceleration(facet.Position).Length;
        return Math.Max(0, weight - table.Force(facet.Here).Dot(table.Layer.Up(facet.Position)));
    }
}
