using MathNet.Numerics;

namespace Benchmarks;

/// <summary>Convection entrains a thin, dense layer (van Keken et al., 1997).</summary>
internal static class Entrainment
{
    private const double Rayleigh = 3e5;

    public static Composition Dense { get; } =
        new("dense", at => at.Y < 0.025 ? 1 : 0) { Rayleigh = 4.5e5, Projection = Projection.BoundedLinear };

    public static ConvectionModel CreateModel(int cells, double grading)
    {
        var mesh = Mesh.Rectangle((0, 0), (2, 1), 2 * cells, cells, grading);
        return new ConvectionModel(mesh)
        {
            Rayleigh = Rayleigh,
            InitialTemperature = BoundaryLayers,
            Tracers = Tracers.InCells(mesh, perCell: 36).Carrying(Dense),
        };
    }

    /// <summary>The share of the dense material that lies above y = 0.2.</summary>
    public static double Of(ConvectionState state) =>
        state.Tracers!.MassOf(Dense, at => at.Y > 0.2) / state.Mass(Dense);

    /// <summary>One cell of convection, by the theory of its boundary layers.</summary>
    private static double BoundaryLayers(Vector2D at)
    {
        var speed = Math.Pow(2, 7.0 / 3) * Math.Pow(Rayleigh / (34 * Math.Sqrt(Math.PI)), 2.0 / 3);
        var upper = Cooled(1 - at.Y, at.X) / 2;
        var lower = 1 - Cooled(at.Y, 2 - at.X) / 2;
        return Math.Clamp(upper + lower + Plume(at.X, 1 + at.Y) - Plume(2 - at.X, 2 - at.Y) - 0.5, 0, 1);

        double Cooled(double depth, double distance) =>
            depth <= 0 ? 0 : SpecialFunctions.Erf(depth / 2 * Math.Sqrt(speed / Math.Max(0, distance)));

        double Plume(double across, double along) =>
            Math.Sqrt(2 / along) / Math.PI * Math.Exp(-across * across * speed / (4 * along));
    }
}
