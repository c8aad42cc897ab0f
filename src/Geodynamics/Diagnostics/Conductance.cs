namespace Geodynamics;

/// <summary>The heat that a unit difference in temperature conducts from the bottom of a layer to its top.</summary>
internal static class Conductance
{
    // Walls that lean by less than this are level or upright.
    private const double Flat = 1e-12;

    // The states of a run share their layer, and each of them may be asked for its Nusselt number.
    private static readonly ConditionalWeakTable<Layer, StrongBox<double>> Known = [];

    public static double Of(ConvectionModel model, MaterialTable table)
    {
        if (table.Column(table.Laws.Conductivity, 2 * model.Method.Degree) is not { } conductivity)
            return ForUnitConductivity(model, table.Layer);
        var first = conductivity.Values[0];
        return conductivity.Values.ContainsAnyExcept(first)
            ? Solve(model, table.Layer.Mesh, table.Conductivity).Outflow(model.Top)
            : first * ForUnitConductivity(model, table.Layer);
    }

    private static double ForUnitConductivity(ConvectionModel model, Layer layer) =>
        Known
            .GetValue(layer, _ => new StrongBox<double>(
                IsBox(model, layer)
                    ? layer.Volume / (layer.Thickness * layer.Thickness)
                    : Solve(model, layer.Mesh, conductivity: null).Outflow(model.Top)
            ))
            .Value;

    /// <summary>Conduction under a unit drop of temperature.</summary>
    public static HeatSolution Solve(ConvectionModel model, Mesh mesh, Func<MeshPoint, double>? conductivity)
    {
        // Only one process may ask for a diagnostic, so this solve is never shared.
        return new HeatProblem(mesh)
        {
            Degree = model.Method.Degree,
            Boundaries = model.UnitDrop,
            Section = model.Section,
            Conductivity = conductivity,
        }.Solve();
    }

    /// <summary>
    /// Between a flat top and bottom with upright sides the temperature is linear, and nothing need be solved.
    /// </summary>
    private static bool IsBox(ConvectionModel model, Layer layer)
    {
        var mesh = layer.Mesh;
        var sides = mesh.OuterFacets.Except(mesh.BoundaryFacets(model.Top)).Except(mesh.BoundaryFacets(model.Bottom));
        var areUpright = mesh.Integrate(sides, 2, facet => Math.Abs(facet.Normal.Y)) < Flat * layer.Thickness;
        return layer.Gravity.DownwardStrength is not null
            && layer.Section != Section.SphericalAnnulus
            && areUpright
            && IsLevel(model.Top, 0)
            && IsLevel(model.Bottom, layer.Thickness);

        bool IsLevel(string boundary, double depth) =>
            mesh.Integrate(mesh.BoundaryFacets(boundary), 2, facet => Math.Abs(layer.Depth(facet.Position) - depth))
            < Flat * mesh.Area;
    }
}
