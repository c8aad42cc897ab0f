using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>
/// A frictional layer that is shortened over a weak one with a bump, after Spiegelman, May and Wilson (2016).
/// </summary>
internal static class Spiegelman
{
    public static ConvectionModel CreateModel(int number, int cells, double regularisation)
    {
        var (speed, stiffest) = number switch
        {
            1 => (2.5, 1e23),
            2 => (5, 1e24),
            _ => (12.5, 5e24),
        };
        var friction = new Plasticity { Cohesion = 100 * MPa, FrictionAngle = 30 * Degree };
        Rheology plastic = s => regularisation + friction.YieldStress(s) / (Math.Sqrt(2) * s.StrainRate);
        var layer = new Material
        {
            Viscosity = plastic.InSeriesWith(Rheologies.Constant(stiffest)).Limited(1e21, stiffest),
            Density = _ => 2700,
        };
        var mesh = Mesh.Rectangle((-60 * km, 0), (60 * km, 30 * km), 4 * cells, cells)
            .WithRegion("weak", at => at.Y < (Math.Abs(at.X) < 2.5 * km ? 10 : 7.5) * km);
        var inward = new Vector2D(speed * mm / yr, 0);
        return new ConvectionModel(mesh)
        {
            Material = layer.Except(new Material { Viscosity = Rheologies.Constant(1e21) }, region: "weak"),
            Gravity = 9.81 * Gravity.Downward,
            Boundaries =
            [
                NormalVelocity("left", _ => inward),
                NormalVelocity("right", _ => -inward),
                Pressure("top", _ => 0),
                FreeSlip("bottom"),
            ],
            UsesFullPressure = true,
            Convergence = new FlowConvergence { Residual = 1e-8 },
            OutputUnits = OutputUnits.Geological,
        };
    }
}
