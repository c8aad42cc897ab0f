using System.Text.Json.Nodes;
using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>A Maxwell body in pure shear (Gerya and Yuen, 2007), whose stress rises as 1 − exp(−t/t_M).</summary>
internal static class StressBuildUp
{
    public const double MaxwellTime = Viscosity / ShearModulus;

    private const double Viscosity = 1e22;
    private const double ShearModulus = 1e10;
    private const double StrainRate = 1e-14;

    public static ConvectionModel CreateModel(int cells) =>
        new(Mesh.Rectangle((0, 0), (100 * km, 100 * km), cells, cells))
        {
            Material = new Material { Viscosity = Rheologies.Constant(Viscosity), ShearModulus = _ => ShearModulus },
            Gravity = Gravity.Downward,
            Boundaries = [NormalVelocity("right", PureShear), NormalVelocity("top", PureShear), FreeSlip()],
            OutputUnits = OutputUnits.Geological,
        };

    public static JsonObject Results(ConvectionState state) =>
        new()
        {
            ["stress"] =
                state.Integrate(point => state.Flow.DeviatoricStress(point).XX)
                / (state.Mesh.Area * 2 * Viscosity * StrainRate),
        };

    private static Vector2D PureShear(Vector2D at) => StrainRate * new Vector2D(at.X, -at.Y);
}
