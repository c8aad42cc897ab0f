using FemCore;
using Geodynamics;
using StreamFunction;
using static FemCore.Dual;

namespace Manual;

internal static class Materials
{
    public static void Run()
    {
        Rheology weakening = s => Exp(-4 * s.Temperature) / Sqrt(1 + s.StrainRate / 100);

        var diffusion = Rheologies.Arrhenius(activationEnergy: 3, surfaceTemperature: 0.5);
        var mantle = diffusion
            .InSeriesWith(diffusion.WithPowerLaw(exponent: 3.5, referenceStrainRate: 100))
            .WithYielding(yieldStress: 1e4)
            .Limited(minimum: 1e-2, maximum: 1e3);

        var scales = new Scales
        {
            Length = 660e3,
            Temperature = 1300,
            Viscosity = 1e21,
        };
        var model = new ConvectionModel(Mesh.UnitSquare(cells: 12, grading: 0.5))
        {
            Rayleigh = scales.Rayleigh,
            Viscosity = mantle,
        };
        var centimetresPerYear = model.SolveSteady().RootMeanSquareVelocity * scales.Velocity * 3.156e9;
        Console.WriteLine($"The upper mantle moves at {centimetresPerYear:F2} cm a year.");
        Console.WriteLine(
            "With a law of our own, "
                + $"Nu = {(model with { Rayleigh = 1e3, Viscosity = weakening }).SolveSteady().Nusselt:F4}"
        );

        var mesh = Mesh.UnitSquare(cells: 15);
        var inclusion = Viscosity
            .Of(point => (point.Position - (0.5, 0.5)).Length < 0.2 ? 1e6 : 1)
            .AveragedOverCells(Averaging.Harmonic);
        var flow = new StokesProblem(mesh)
        {
            Viscosity = inclusion,
            Boundaries = [BoundaryCondition.Sliding("top", _ => (1, 0)), BoundaryCondition.NoSlip()],
        }.Solve();
        Console.WriteLine($"The inclusion moves at {flow.Velocity.Value((0.5, 0.5))}.");
    }
}
