using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>The speed of a rising drop, beside its closed form.</summary>
internal sealed class SphereCommand()
    : Subcommand("sphere", "A viscous drop rises.", Flags.Degree, Flags.Cells, Flags.Delta, Flags.Penalty, Ratio)
{
    private static readonly Option<double> Ratio = Flags.Number(
        "--viscosity-ratio",
        "The drop's viscosity over that around it.",
        1
    );

    public override void Run(Job job)
    {
        var drop = new Drop(job.Get(Ratio));
        var scheme = job.Scheme(new Scheme(Cells: 8, Degree: 5));
        var flow = (
            drop.CreateProblem(scheme.Cells) with
            {
                Method = scheme.CreateMethod(),
                Solver = job.Solver,
            }
        ).Solve(null, job.Cancellation);
        job.Report.Add(
            new JsonObject
            {
                ["speed"] = Drop.Speed(flow),
                ["exact"] = drop.ExactSpeed,
                ["dofs"] = flow.Unknowns.Space.DofCount,
            }
        );
        job.Save("sphere.vtu", flow.WriteVtk);
        job.Save("sphere.png", path => Pictures.Speed(flow, Name, showsMesh: true).Save(path));
    }
}

/// <summary>Steady convection in a spherical shell.</summary>
internal sealed class ShellCommand()
    : Subcommand("shell", "Axisymmetric convection in a spherical shell.", [.. Flags.Discretisation, Rayleigh])
{
    private static readonly Option<double> Rayleigh = Flags.Number(
        "--rayleigh",
        "The Rayleigh number.",
        7000,
        isPositive: false
    );

    public override void Run(Job job)
    {
        var scheme = job.Scheme(new Scheme(Cells: 10, Degree: 5, Grading: 0.5));
        var run = new SteadyRun(
            job,
            Name,
            scheme,
            SphericalShell.CreateModel(job.Get(Rayleigh), scheme.Cells, scheme.Grading)
        );
        var state = run.State;
        run.Finish(
            new JsonObject
            {
                ["Nu"] = state.Nusselt,
                ["u_rms"] = state.RootMeanSquareVelocity,
                ["T_mean"] = state.MeanTemperature,
            }
        );
    }
}
