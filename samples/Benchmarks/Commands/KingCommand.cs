using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>Compressible convection, in any of its approximations.</summary>
internal sealed class KingCommand()
    : Subcommand(
        "king",
        "Compressible convection, by King et al. (2010).",
        [.. Flags.Discretisation, Flags.Accuracy, Approximation, Rayleigh, Dissipation]
    )
{
    private static readonly Option<string> Approximation = Flags.Choice(
        "--approximation",
        "The equations.",
        "ala",
        "eba",
        "tala",
        "ala-symmetric"
    );
    private static readonly Option<double> Rayleigh = Flags.Number("--rayleigh", "The Rayleigh number.", 1e4);
    private static readonly Option<double> Dissipation = Flags.Number("--dissipation", "The dissipation number.", 0.25);

    public override void Run(Job job)
    {
        var king = new King(job.Get(Approximation)!, job.Get(Rayleigh), job.Get(Dissipation));
        var scheme = job.Scheme(
            new Scheme(Cells: 20, Degree: 5, Grading: 0.6),
            coarse: new Scheme(Cells: 6, Grading: 0.8)
        );
        var run = new SteadyRun(
            job,
            $"king-{king.Approximation}",
            scheme,
            king.CreateModel(scheme.Cells, scheme.Grading),
            figures: Figures
        );
        run.Finish(Figures(run.State));
    }

    private static JsonObject Figures(ConvectionState state) =>
        new()
        {
            ["Nu"] = state.Nusselt,
            ["u_rms"] = state.RootMeanSquareVelocity,
            ["T_mean"] = state.MeanTemperature - King.SurfaceTemperature,
            ["Phi"] = state.Heat.FromShear,
            ["W"] = -state.Heat.FromCompression,
        };
}
