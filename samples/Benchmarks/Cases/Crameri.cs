using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>
/// The two cases of Crameri et al. (2012), with a stiff lid under a free surface. One half of each is solved.
/// </summary>
internal static class Crameri
{
    private static readonly Material Mantle = new() { Viscosity = Rheologies.Constant(1e21), Density = _ => 3300 };
    private static readonly Material Lid = new() { Viscosity = Rheologies.Constant(1e23) };

    /// <summary>A cosine of 7 km relaxes.</summary>
    public static ConvectionModel Cosine(int cells) =>
        Layered(
            Mesh.Rectangle((0, 0), (1400 * km, 700 * km), 2 * cells, 7 * ((cells + 6) / 7))
                .Map(at => at + (0, 0.07 * Math.Max(0, at.Y - 600 * km) * double.CosPi(at.X / (1400 * km))))
        );

    /// <summary>A light, weak cylinder rises and lifts the surface.</summary>
    public static ConvectionModel Plume(int cells)
    {
        var mesh = Mesh.Fitted(
            (0, 0),
            (1400 * km, 700 * km),
            Size,
            ("lid base", [(0, 600 * km), (1400 * km, 600 * km)])
        );
        var plume = new Composition("plume", at => (at - (0, 300 * km)).Length < 50 * km ? 1 : 0);
        var model = Layered(mesh);
        return model with
        {
            Material = model.Material!.MixedWith(
                plume,
                new Material { Viscosity = Rheologies.Constant(1e20), Density = _ => 3200 },
                Averaging.Geometric
            ),
            Tracers = Tracers.InCells(model.Mesh, 49).Carrying(plume),
        };

        double Size(Vector2D at) =>
            100 * km / cells + 0.2 * Math.Max(0, (at - (0, 320 * km)).Length - 80 * km) * (at.Y > 600 * km ? 0.5 : 1);
    }

    private static ConvectionModel Layered(Mesh mesh) =>
        new(mesh.WithRegion("lid", at => at.Y > 600 * km))
        {
            Material = Mantle.Except(Lid, region: "lid"),
            Gravity = 10 * Gravity.Downward,
            Boundaries = [NoSlip("bottom"), FreeSlip()],
            FreeSurface = new FreeSurface(),
            OutputUnits = OutputUnits.Geological,
        };
}
