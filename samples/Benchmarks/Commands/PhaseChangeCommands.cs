using System.CommandLine;
using System.Text.Json.Nodes;
using static Geodynamics.Units;

namespace Benchmarks;

/// <summary>Convection that a change of phase helps or hinders.</summary>
internal sealed class PhaseChangeCommand()
    : Subcommand("phase-change", "Convection through a change of phase.", [.. Flags.Discretisation, Buoyancy, Rayleigh])
{
    private static readonly Option<double> Buoyancy = Flags.Number(
        "--buoyancy",
        "The phase buoyancy parameter.",
        -0.2,
        isPositive: false
    );
    private static readonly Option<double> Rayleigh = Flags.Number("--rayleigh", "The Rayleigh number.", 1e4);

    public override void Run(Job job)
    {
        var scheme = job.Scheme(new Scheme(Cells: 24, Degree: 4));
        var run = new SteadyRun(
            job,
            Name,
            scheme,
            PhaseChanges.ChristensenYuen(job.Get(Buoyancy), job.Get(Rayleigh), scheme.Cells, scheme.Grading)
        );
        run.Finish(new JsonObject { ["Nu"] = run.State.Nusselt, ["u_rms"] = run.State.RootMeanSquareVelocity });
    }
}

/// <summary>The warming of a flow by latent heat.</summary>
internal sealed class LatentHeatCommand()
    : Subcommand("latent-heat", "A uniform flow down through a change of phase.", Flags.Degree, Flags.Cells, Width)
{
    // The rise in temperature moves the transition, which steepens it, so each width gets several cells.
    private const double CellsPerWidth = 3;
    private const int FewestRows = 100;
    private const int MostRows = 100_000;

    private static readonly Option<double> Width = Flags.Number("--width", "The width of the transition, in km.", 20);

    public override void Run(Job job)
    {
        var rows = (int)Math.Clamp(CellsPerWidth * 1000 / job.Get(Width), FewestRows, MostRows);
        var scheme = job.Scheme(new Scheme(rows, Degree: 4));
        var run = new SteadyRun(job, Name, scheme, PhaseChanges.LatentHeat(job.Get(Width) * km, scheme.Cells));
        run.Finish(new JsonObject { ["T_bottom"] = run.State.Temperature.Value((0, -1000 * km)) });
    }
}
