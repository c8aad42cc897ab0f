using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using FemCore.Verification;

namespace Benchmarks;

/// <summary>Recovers an earlier temperature by the adjoint in time.</summary>
internal sealed class AdjointCommand()
    : Subcommand(
        "adjoint",
        "The twin experiment: a plume's past, from its present.",
        [.. Flags.Discretisation, Iterations]
    )
{
    private static readonly Option<int> Iterations = new("--iterations")
    {
        Description = "The steps of the optimiser.",
        DefaultValueFactory = _ => 25,
    };

    public override void Run(Job job)
    {
        var clock = Stopwatch.StartNew();
        var scheme = job.Scheme(new Scheme());
        var model = TwinExperiment.CreateModel(scheme.Cells, scheme.Grading) with
        {
            Method = scheme.CreateMethod(),
            Solver = job.Solver,
        };
        var twin = new TwinExperiment(model, job.Cancellation);
        var estimates = new List<RunGradient>();
        foreach (
            var estimate in twin
                .Misfit.Minimise(twin.Guess, lowest: 0, highest: 1, job.Cancellation)
                .Take(1 + Math.Max(0, job.Get(Iterations)))
        )
        {
            job.Report.Progress($"iteration {estimates.Count}: misfit {estimate.Value:0.000e+0}");
            estimates.Add(estimate);
        }

        var recovered = estimates[^1].InitialTemperature;
        var forward = Seconds(() => twin.Misfit.ValueAt(recovered, job.Cancellation));
        var gradient = Seconds(() => twin.Misfit.GradientAt(recovered, parameters: null, job.Cancellation));
        job.Report.Add(
            new JsonObject
            {
                ["case"] = "adjoint",
                ["taylor_rate"] = TaylorRate(twin.Misfit, estimates[0], job.Cancellation),
                ["misfit_start"] = estimates[0].Value,
                ["misfit_end"] = estimates[^1].Value,
                ["iterations"] = estimates.Count - 1,
                ["gradient_over_forward"] = Math.Round(gradient / forward, 2),
                ["seconds"] = Math.Round(clock.Elapsed.TotalSeconds, 3),
            }
        );
        job.Save(
            "adjoint.png",
            Picture.Grid(3, Panel(twin.Guess, "Guess"), Panel(recovered, "Recovered"), Panel(twin.Truth, "True")).Save
        );
    }

    private static FieldPicture Panel(Field temperature, string title) =>
        new(temperature)
        {
            Title = title,
            Label = "temperature",
            Range = (0, 1),
            Size = (360, 360),
        };

    private static double Seconds(Func<object> work)
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }

    private static double TaylorRate(RunMisfit misfit, RunGradient at, CancellationToken cancellationToken)
    {
        var random = new Random(1);
        var space = at.InitialTemperature.Space;
        var direction = new Field(space, [.. space.DofPositions.Select(_ => random.NextDouble())]);
        return Verify.TaylorTest(
            step => misfit.ValueAt(at.InitialTemperature.Plus(step, direction), cancellationToken),
            at.ByInitialTemperature.Along(direction),
            step: 1e-3,
            leastRate: 0
        );
    }
}
