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
        : base("stokes", "Stokes flow on boxes, channels and annuli.", [.. Flags.Discretisation, Flags.Accuracy]) =>
        Add(name);

    public static void Save(Job job, string name, StokesSolution flow)
    {
        job.Save($"{name}.vtu", flow.WriteVtk);
        job.Save($"{name}.png", path => Pictures.Speed(flow, name, showsMesh: job.Accuracy is not null).Save(path));
    }

    public override void Run(Job job)
    {
        var scheme = job.Scheme(new Scheme(), coarse: new Scheme(Cells: 4));
        var benchmark = StokesCases.All[job.GetRequired(name)](scheme);
        var problem = benchmark.Problem with { Method = scheme.CreateMethod(), Solver = job.Solver };
        var estimate = job.Accuracy is { } accuracy
            ? problem.SolveTo(accuracy, Quantities, progress: null, job.Cancellation)
            : null;
        var flow = estimate?.Solution ?? problem.Solve(cancellationToken: job.Cancellation);
        var degree = flow.Unknowns.Space.Degree;
        var result = new JsonObject
        {
            ["case"] = job.GetRequired(name),
            ["p"] = degree,
            ["N"] = scheme.Cells,
            ["dofs"] = flow.Unknowns.Space.DofCount,
            ["u_rms"] = flow.RootMeanSquareVelocity,
            ["psi_min"] = estimate is null ? flow.StreamFunction.Minimum : Extremes.Of(flow.StreamFunction, -1),
            ["psi_max"] = estimate is null ? flow.StreamFunction.Maximum : Extremes.Of(flow.StreamFunction, 1),
        };
        if (benchmark.Outlet is { } outlet)
            result["flux"] = flow.Outflow(outlet);
        if (benchmark.Exact is { } exact)
        {
            result["u_L2"] = Math.Sqrt(
                flow.Mesh.Integrate(2 * degree + 4, point =>
                    (flow.Velocity.Value(point) - exact(point.Position).Velocity).LengthSquared
                )
            );
            result["p_L2"] = Math.Sqrt(
                flow.Mesh.Integrate(2 * degree + 4, point =>
                    Math.Pow(flow.Pressure.Value(point) - exact(point.Position).Pressure, 2)
                )
            );
        }

        if (benchmark.EnergyError is { } energyError)
            result["energy_error"] = energyError(flow);
        if (estimate is not null)
            result["error_estimate"] = estimate.RelativeError;
        job.Report.Add(result);
        Save(job, job.GetRequired(name), flow);

        // An extreme of the stream function may be 0, so both count against its range.
        double[] Quantities(StokesSolution trial) =>
            [
                trial.RootMeanSquareVelocity,
                Extremes.Of(trial.StreamFunction, 1) - Extremes.Of(trial.StreamFunction, -1),
                benchmark.Outlet is null ? 0 : trial.Outflow(benchmark.Outlet),
            ];
    }
}
