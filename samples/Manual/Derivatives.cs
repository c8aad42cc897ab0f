using FemCore;
using Geodynamics;

namespace Manual;

/// <summary>The examples of docs/derivatives.md.</summary>
internal static class Derivatives
{
    public static void Run()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(cells: 8, grading: 0.5)) { Rayleigh = 1e4 };

        var rayleigh = new ModelParameter(1e4, value => model with { Rayleigh = value });
        var nusselt = model.SolveSensitivity(Functional.Nusselt);
        Console.WriteLine($"Nu grows as Ra to the power {nusselt.To(rayleigh) * rayleigh.Value / nusselt.Value:F3}");

        var logViscosity = Field.Zero(FunctionSpace.Continuous(model.Mesh, degree: 1));
        var gradient = nusselt.To(logViscosity, field =>
            model with
            {
                Viscosity = s => Math.Exp(field.Value(s.Point)),
            }
        );
        Console.WriteLine(
            $"Stiffening the centre changes it by {gradient.Kernel.Value((0.5, 0.5)):F3} for each unit of area"
        );

        var mode = nusselt.State.LeadingModes()[0];
        Console.WriteLine($"A disturbance grows at the rate {mode.GrowthRate:F2}");
        foreach (var point in rayleigh.Follow(to: 2e4, longestStep: 0.5))
            Console.WriteLine($"Ra = {point.Parameter:F0}: Nu = {point.State.Nusselt:F3}");
        var onset = new ModelParameter(500, value => model with { Rayleigh = value }).FindOnset(to: 1000);
        Console.WriteLine($"Convection sets in at Ra = {onset?.Parameter:F1}");

        var stepping = new TimeStepping
        {
            FixedStep = 1e-3,
            EndTime = 5e-3,
            Tolerance = 1e-9,
        };
        var observed = model.Evolve(model.InitialState(), stepping).Last().Temperature;
        var distance = Functional.Integral(at => Math.Pow(at.Temperature - observed.Value(at.Point), 2));
        var misfit = new RunMisfit(model, stepping, state => state.Time == stepping.EndTime ? distance : null);
        foreach (var estimate in misfit.Minimise(guess: observed, lowest: 0, highest: 1).Take(5))
            Console.WriteLine($"The misfit is {estimate.Value:0.0e+0}");
    }
}
