using System.CommandLine;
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

    private static readonly Option<bool> Si = new("--si")
    {
        Description = "Solves it in SI units, and converts the results back.",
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
            [.. Flags.Discretisation, Rayleigh, ThermalContrast, DepthContrast, YieldStress, Si]
        ) => Add(cases);

    public static IReadOnlyList<string> PaperCases { get; } = ["BB1a", "BB2a", "T2", "T4"];

    public static ConvectionState Solve(Job job, ConvectionCase benchmark, Scheme scheme) =>
        new SteadyRun(job, benchmark.Name, scheme, benchmark.CreateModel(scheme.Cells, scheme.Grading)).State;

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
            var model = benchmark.CreateModel(scheme.Cells, scheme.Grading);
            var si = job.Get(Si) ? new InSiUnits(benchmark) : null;
            var run = new SteadyRun(job, benchmark.Name, scheme, si?.Convert(model) ?? model);
            var state = run.State;
            var figures = si?.Figures(state) ?? ConvectionFigures.Of(state);
            var nusselt = state.Nusselt;
            var gradient = state.NusseltByGradient;

            var result = new JsonObject
            {
                ["case"] = benchmark.Name,
                ["p"] = scheme.Degree,
                ["N"] = scheme.Cells,
                ["dofs"] = state.Flow.Unknowns.Space.DofCount,
                ["converged"] = true,
                ["iterations"] = run.Iterations,
                ["seconds"] = Math.Round(run.Seconds, 3),
                ["Nu"] = gradient,
                ["Nu_consistent"] = nusselt,
                ["Nu_consistent_bottom"] = state.NusseltAtBottom,
                ["u_rms"] = figures.Speed,
                ["T_mean"] = figures.MeanTemperature,
                ["W"] = figures.Work,
                ["Phi_over_Ra"] = figures.Dissipation,
                ["Delta"] = figures.Imbalance,
            };
            var known = benchmark == published ? published : null;
            job.Report.Add(
                result,
                ["case", "quantity", "computed", "published", "relative error", "seconds"],
                [benchmark.Name, "Nu (consistent flux)", .. Compare(nusselt, known?.Nusselt), $"{run.Seconds:0.00}"],
                ["", "Nu (gradient)", .. Compare(gradient, known?.Nusselt), ""],
                ["", "u_rms", .. Compare(figures.Speed, known?.RootMeanSquareVelocity), ""]
            );
            run.Save();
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
}
