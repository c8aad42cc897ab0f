using System.CommandLine;
using System.Text.Json.Nodes;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>Steady convection beside its published values.</summary>
internal sealed class ConvectionCommand : Subcommand
{
    private static readonly Option<bool> Sensitivity = new("--sensitivity")
    {
        Description = "Adds the derivatives of Nu, from one adjoint solve.",
    };

    private readonly Argument<string[]> cases = new("CASE")
    {
        Description = "BB1a to BB2b, T1 to T4, or A1.1 to A2.3.",
        DefaultValueFactory = _ => [.. PaperCases],
    };

    public ConvectionCommand()
        : base("convection", "Steady mantle convection.", [.. CaseFlags.Options, Sensitivity]) => Add(cases);

    public static IReadOnlyList<string> PaperCases { get; } = ["BB1a", "BB2a", "T2", "T4"];

    public static ConvectionState Solve(Job job, ConvectionCase benchmark, Scheme scheme) =>
        new SteadyRun(job, benchmark.Name, scheme, benchmark.CreateModel(scheme.Cells, scheme.Grading)).State;

    public override void Run(Job job)
    {
        foreach (var published in Array.ConvertAll(job.GetRequired(cases), ConvectionCase.Named))
        {
            var asked = new CaseFlags(job, published);
            var (benchmark, scheme) = (asked.Case, asked.Scheme);
            var run = new SteadyRun(
                job,
                benchmark.Name,
                scheme,
                asked.Model,
                job.Get(Sensitivity) ? Functional.Nusselt : null
            );
            var slopes = run.Timed(() => Slopes(asked, run.Sensitivity));
            var state = run.State;
            var figures = asked.Si?.Figures(state) ?? ConvectionFigures.Of(state);
            var nusselt = state.Nusselt;
            var gradient = state.NusseltByGradient;

            var result = new JsonObject
            {
                ["case"] = benchmark.Name,
                ["p"] = state.Model.Method.Degree,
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
            if (run.ErrorEstimate is { } estimate)
                result["error_estimate"] = estimate;
            foreach (var (name, slope) in slopes)
                result[name] = slope;
            var known = benchmark == published ? published : null;
            job.Report.Add(
                result,
                ["case", "quantity", "computed", "published", "relative error", "seconds"],
                [
                    [
                        benchmark.Name,
                        "Nu (consistent flux)",
                        .. Compare(nusselt, known?.Nusselt),
                        $"{run.Seconds:0.00}",
                    ],
                    ["", "Nu (gradient)", .. Compare(gradient, known?.Nusselt), ""],
                    ["", "u_rms", .. Compare(figures.Speed, known?.RootMeanSquareVelocity), ""],
                    .. slopes.Select(slope => (string[])["", slope.Key, .. Compare(slope.Value, null), ""]),
                ]
            );
            run.Save();
        }
    }

    private static Dictionary<string, double> Slopes(CaseFlags asked, Sensitivity? nusselt)
    {
        if (nusselt is null)
            return [];
        var slopes = new Dictionary<string, double>
        {
            ["dNu_dlnRa"] = By((own, factor) => own with { Rayleigh = factor * own.Rayleigh }),
            ["dNu_dlnThermalContrast"] = By(
                (own, factor) => own with { ThermalContrast = factor * own.ThermalContrast }
            ),
        };
        if (asked.Case.YieldStress != 0)
            slopes["dNu_dlnYieldStress"] = By((own, factor) => own with { YieldStress = factor * own.YieldStress });
        return slopes;

        double By(Func<ConvectionCase, double, ConvectionCase> multiply) =>
            nusselt.To(asked.Logarithm(nusselt.State.Model, multiply));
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
