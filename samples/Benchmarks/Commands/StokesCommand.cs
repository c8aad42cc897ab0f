using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>Stokes flow alone, with its errors where the solution is known.</summary>
internal sealed class StokesCommand : Subcommand
{
    private readonly Argument<string> name = new Argument<string>("CASE").AcceptOnlyFromAmong([
        .. StokesCases.All.Keys,
    ]);

    public StokesCommand()
        : base("stokes", "Stokes flow on boxes, channels and annuli.", Flags.Discretisation) => Add(name);

    public static void Save(Job job, string name, StokesSolution flow)
    {
        job.Save($"{name}.vtu", flow.WriteVtk);
        job.Save($"{name}.png", path => Pictures.Speed(flow, name).Save(path));
    }

    public override void Run(Job job)
    {
        var scheme = job.Scheme(new());
        var benchmark = StokesCases.All[job.GetRequired(name)](scheme);
        var flow = (benchmark.Problem with { Method = scheme.CreateMethod(), Solver = job.Solver }).Solve(
            cancellationToken: job.Cancellation
        );
        var result = new JsonObject
        {
            ["case"] = job.GetRequired(name),
            ["p"] = scheme.Degree,
            ["N"] = scheme.Cells,
            ["dofs"] = flow.Unknowns.Space.DofCount,
            ["u_rms"] = flow.RootMeanSquareVelocity,
            ["psi_min"] = flow.StreamFunction.Minimum,
            ["psi_max"] = flow.StreamFunction.Maximum,
        };
        if (benchmark.Outlet is { } outlet)
            result["flux"] = flow.Outflow(outlet);
        if (benchmark.Exact is { } exact)
        {
            result["u_L2"] = Math.Sqrt(
                flow.Mesh.Integrate(2 * scheme.Degree + 4, point =>
                    (flow.Velocity.Value(point) - exact(point.Position).Velocity).LengthSquared
                )
            );
            result["p_L2"] = Math.Sqrt(
                flow.Mesh.Integrate(2 * scheme.Degree + 4, point =>
                    Math.Pow(flow.Pressure.Value(point) - exact(point.Position).Pressure, 2)
                )
            );
        }

        job.Report.Add(result);
        Save(job, job.GetRequired(name), flow);
    }
}
