using FemCore;
using Geodynamics;

namespace Manual;

/// <summary>The examples of docs/time-steps.md.</summary>
internal static class Steps
{
    public static void Run()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(cells: 8)) { Rayleigh = 1e4 };
        var series = new DiagnosticsSeries("output/steps.csv") { IncludesReport = true };
        foreach (var state in model.Evolve(model.InitialState(), new TimeStepping { EndTime = 0.01, Accuracy = 1e-5 }))
        {
            series.Add(state);
            if (state.Report!.Rejections > 0)
                Console.WriteLine($"At time {state.Time:G3}, {state.Report.ErrorSource} shortened the step.");
        }

        var heated = model with { Heating = s => s.Time is > 0.004 and < 0.005 ? 100 : 0 };
        var stepping = new TimeStepping { EndTime = 0.01, Events = [0.004, 0.005] };
        var last = heated.Evolve(heated.InitialState(), stepping).Last();
        Console.WriteLine($"The mean temperature is {last.MeanTemperature:F4}.");
    }
}
