using System.Text.Json.Nodes;
using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>
/// Kaus's (2010) elastic, frictional brick in extension, with a weak seed on its base. The right half is solved.
/// </summary>
internal static class Brick
{
    private const int Samples = 800;

    public static TimeStepping Stepping { get; } = new() { FixedStep = 1 * kyr, EndTime = 20 * kyr };

    public static ConvectionModel CreateModel(int cells, double friction, double regularisation)
    {
        var mesh = Mesh.Rectangle((0, 0), (20 * km, 10 * km), 2 * cells, cells)
            .WithRegion("seed", at => at is { X: < 400, Y: < 400 });
        var strain = new Composition("strain", _ => 0) { Rate = tracer => tracer.PlasticStrainRate };
        var plasticity = new Plasticity
        {
            Cohesion = 40 * MPa,
            FrictionAngle = friction,
            Regularisation = regularisation,
            Weakening = new StrainWeakening(strain, from: 0, to: 0.1) { CohesionLeft = 0.1 },
        };
        var rock = new Material
        {
            Viscosity = Rheologies.Constant(1e25).WithPlasticity(plasticity),
            ShearModulus = _ => 50 * GPa,
            Density = _ => 2700,
        };
        return new ConvectionModel(mesh)
        {
            Material = rock.Except(new Material { Viscosity = Rheologies.Constant(1e20) }, region: "seed"),
            Gravity = 10 * Gravity.Downward,
            Boundaries = [NormalVelocity("right", _ => (4e-11, 0)), FreeSlip()],
            FreeSurface = new FreeSurface(),
            UsesFullPressure = true,
            Tracers = Tracers.InCells(mesh, 9).Carrying(strain),
            OutputUnits = OutputUnits.Geological,
        };
    }

    /// <summary>
    /// The dip of a line through the fastest straining points, and the band's full width at half its height.
    /// </summary>
    public static JsonObject Results(ConvectionState state)
    {
        double[] heights = [.. Enumerable.Range(0, 41).Select(index => (1.05 + 0.1 * index) * km)];
        var crests = Array.ConvertAll(heights, height => Across(height).MaxBy(point => point.Rate).X);
        var dip = Math.Atan2(Covariance(heights, heights), Covariance(crests, heights));
        return new JsonObject { ["angle"] = dip / Degree, ["band_width_m"] = heights.Average(Width) * Math.Sin(dip) };

        (double X, double Rate)[] Across(double height) =>
            [
                .. Enumerable
                    .Range(0, Samples)
                    .Select(index => 10 * km * (index + 0.5) / Samples)
                    .Select(x => (x, state.Flow.StrainRate((x, height)).Norm)),
            ];

        double Width(double height)
        {
            var row = Across(height);
            var half = (row.Max(point => point.Rate) + row.Min(point => point.Rate)) / 2;
            return row.Count(point => point.Rate > half) * 10 * km / Samples;
        }

        static double Covariance(double[] first, double[] second) =>
            first.Zip(second, (x, y) => x * y).Average() - first.Average() * second.Average();
    }
}
