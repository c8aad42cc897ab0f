using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>Steady convection beside its published values.</summary>
internal sealed class ConvectionCommand : Subcommand
{
    private static readonly Option<double?> Rayleigh = new("--rayleigh")
    {
        Description = "Replaces the case's Rayleigh number.",
    };
    private static readonly Option<double?> ThermalContrast = new("--thermal-contrast")
    {
        Description = "Replaces its contrast of viscosity with temperature.",
    };
    private static readonly Option<double?> DepthContrast = new("--depth-contrast")
    {
        Description = "Replaces its contrast of viscosity with depth.",
    };
    private static readonly Option<double?> YieldStress = new("--yield-stress")
    {
        Description = "Replaces its yield stress; 0 is none.",
    };

    private readonly Argument<string[]> cases = new("CASE")
    {
        Description = "BB1a to BB2b, T1 to T4, or A1.1 to A2.3.",
        DefaultValueFactory = _ => [.. PaperCases],
    };

    public ConvectionCommand()
        : base(
            "convection",
            "Steady mantle convection.",
            [.. Flags.Discretisation, Rayleigh, ThermalContrast, DepthContrast, YieldStress]
        ) => Add(cases);

    public static IReadOnlyList<string> PaperCases { get; } = ["BB1a", "BB2a", "T2", "T4"];

    /// <summary>Solves a case, and counts the iterations over all meshes.</summary>
    public static (ConvectionState State, int Iterations) Solve(Job job, ConvectionCase benchmark, Scheme scheme)
    {
        var progress = new Progress(job.Report, benchmark.Name);
        var model = benchmark.CreateModel(scheme.Cells, scheme.Grading) with
        {
            Method = scheme.CreateMethod(),
            Solver = job.Solver,
        };
        return (model.SolveSteady(null, progress, job.Cancellation), progress.Iterations);
    }

    public override void Run(Job job)
    {
        foreach (var published in Array.ConvertAll(job.GetRequired(cases), ConvectionCase.Named))
        {
            var benchmark = published with
            {
                Rayleigh = job.Get(Rayleigh) ?? published.Rayleigh,
                ThermalContrast = job.Get(ThermalContrast) ?? published.ThermalContrast,
                DepthContrast = job.Get(DepthContrast) ?? published.DepthContrast,
                YieldStress = job.Get(YieldStress) ?? published.YieldStress,
            };
            var scheme = job.Scheme(new());
            var clock = Stopwatch.StartNew();
            var (state, iterations) = Solve(job, benchmark, scheme);
            var seconds = clock.Elapsed.TotalSeconds;
            var nusselt = state.Nusselt;
            var gradient = state.NusseltByGradient;
            var speed = state.RootMeanSquareVelocity;
            var result = new JsonObject
            {
                ["case"] = benchmark.Name,
                ["p"] = scheme.Degree,
                ["N"] = scheme.Cells,
                ["dofs"] = state.Flow.Unknowns.Space.DofCount,
                ["converged"] = true,
                ["iterations"] = iterations,
                ["seconds"] = Math.Round(seconds, 3),
                ["Nu"] = gradient,
                ["Nu_consistent"] = nusselt,
                ["Nu_consistent_bottom"] = state.NusseltAtBottom,
                ["u_rms"] = speed,
                ["T_mean"] = state.MeanTemperature,
                ["W"] = state.Work,
                ["Phi_over_Ra"] = benchmark.Rayleigh == 0 ? 0 : state.DissipationOverRayleigh,
                ["Delta"] = benchmark.Rayleigh == 0 ? 0 : state.EnergyImbalance,
            };
            var known = benchmark == published ? published : null;
            job.Report.Add(
                result,
                ["case", "quantity", "computed", "published", "relative error", "seconds"],
                [benchmark.Name, "Nu (consistent flux)", .. Compare(nusselt, known?.Nusselt), $"{seconds:0.00}"],
                ["", "Nu (gradient)", .. Compare(gradient, known?.Nusselt), ""],
                ["", "u_rms", .. Compare(speed, known?.RootMeanSquareVelocity), ""]
            );
            job.Save($"{benchmark.Name}.vtu", state.WriteVtk);
            job.Save($"{benchmark.Name}.png", path => Pictures.Temperature(state, benchmark.Name).Save(path));
        }
    }

    private static string[] Compare(double computed, PublishedValue? published) =>
        published switch
        {
            null => [$"{computed:F6}", "", ""],
            _ when published.Lowest < published.Highest
                    && published.Value == (published.Lowest + published.Highest) / 2 =>
            [
                $"{computed:F6}",
                $"{published.Lowest} to {published.Highest}",
                computed >= published.Lowest && computed <= published.Highest ? "inside" : "outside",
            ],
            _ => [$"{computed:F6}", $"{published.Value}", $"{Math.Abs(computed / published.Value - 1):0.0e+0}"],
        };

    private sealed class Progress(Report report, string name) : IProgress<SteadyProgress>
    {
        public int Iterations { get; private set; }

        public void Report(SteadyProgress value) =>
            report.Progress(
                $"{name}: iteration {Iterations = value.Iteration}, {value.Dofs} dofs, change {value.Change:0.0e+0}"
            );
    }
}
