using System.Text.Json.Nodes;
using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>
/// A hanging slab of power-law rock necks under its own weight (Schmalholz, 2011). The right half is solved.
/// </summary>
internal static class Detachment
{
    private const double CharacteristicTime = 7.1156e14;
    private const double NeckedShare = 0.2;

    private static readonly double HalfWidth = 40 * km;

    public static ConvectionModel CreateModel(int cells)
    {
        Vector2D[] outline = [(0, 330 * km), (HalfWidth, 330 * km), (HalfWidth, 580 * km), (500 * km, 580 * km)];
        var mesh = Mesh.Fitted((0, 0), (500 * km, 660 * km), Size, ("outline", outline));
        var plate = new Composition("plate", at => at.Y > 580 * km || (at.Y > 330 * km && at.X < HalfWidth) ? 1 : 0);
        var mantle = new Material { Viscosity = Rheologies.Constant(1e21), Density = _ => 3150 };
        var lithosphere = new Material
        {
            Viscosity = Rheologies
                .Constant(4.75e11)
                .WithPowerLaw(exponent: 4, referenceStrainRate: Math.Sqrt(2))
                .Limited(1e21, 1e25),
            Density = _ => 3300,
        };
        var side = Enumerable.Range(0, 200).Select(index => new Vector2D(HalfWidth, (574 - 0.5 * index) * km));
        return new ConvectionModel(mesh)
        {
            // The slab is stretched along its sides, for which the arithmetic mean is the right one.
            Material = mantle.MixedWith(plate, lithosphere, Averaging.Arithmetic),
            Gravity = 9.81 * Gravity.Downward,
            Boundaries = [NoSlip("right"), FreeSlip()],
            Tracers = Tracers.InCells(mesh, 36).KeptBetween(16, 200).Carrying(plate).Following(side),
            Convergence = new FlowConvergence { Residual = 1e-3 },
            OutputUnits = OutputUnits.Geological,
        };

        // The cells are smallest where the neck will be.
        double Size(Vector2D at) =>
            HalfWidth / cells
            + 0.2 * Math.Max(0, at.X - HalfWidth)
            + 0.2 * Math.Max(0, at.Y - 590 * km)
            + 0.04 * Math.Max(0, 480 * km - at.Y);
    }

    /// <summary>When the tracers on the slab's side have come so near its middle.</summary>
    public static JsonObject Results(IEnumerable<ConvectionState> run)
    {
        var before = (Time: 0.0, Share: 1.0);
        foreach (var state in run)
        {
            var share = state.Tracers!.Paths.Min(path => path[^1].Position.X) / HalfWidth;
            if (share <= NeckedShare)
                return new JsonObject
                {
                    ["time_of_necking"] =
                        double.Lerp(before.Time, state.Time, (before.Share - NeckedShare) / (before.Share - share))
                        / CharacteristicTime,
                };
            before = (state.Time, share);
        }

        throw new InvalidOperationException("The slab has not necked by the end of the run.");
    }
}
