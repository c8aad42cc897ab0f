using System.Text.Json.Nodes;
using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>
/// Prandtl's rough punch on a rigid, plastic bed, which bears the load 2 + π. The right half is solved.
/// </summary>
internal static class Punch
{
    private const double HalfWidth = 1.0 / 18;

    /// <summary>The cells are smallest at the punch's edge, from which the slip lines fan out.</summary>
    public static ConvectionModel CreateModel(int cells)
    {
        var mesh = Mesh.Fitted(
            (0, -0.5),
            (0.5, 0),
            Size,
            ("punch", [(0, 0), (HalfWidth, 0)]),
            ("open", [(HalfWidth, 0), (0.5, 0)])
        );
        return new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            Viscosity = Rheologies.Constant(1e3).WithPlasticity(new Plasticity { Cohesion = 1 }).Limited(1e-5, 1e3),
            Boundaries =
            [
                Velocity("punch", _ => (0, -1)),
                Pressure("open", _ => 0),
                NoSlip("bottom"),
                FreeSlip("left", "right"),
            ],
            ThermalBoundaries = [],
            Convergence = new FlowConvergence { Residual = 1e-4 },
        };

        double Size(Vector2D at) =>
            (at - (HalfWidth, 0)).Length is var distance
                ? Math.Min(distance + 0.1 * HalfWidth, 0.7 * HalfWidth) * 2 / cells
                    + 0.3 * Math.Max(0, distance - 2.2 * HalfWidth)
                : 0;
    }

    /// <summary>
    /// The load is the punch's power over its speed, which is more accurate than the stress at its singular edge.
    /// </summary>
    public static JsonObject Results(ConvectionState state) => new() { ["load"] = state.Flow.Dissipation / HalfWidth };
}
