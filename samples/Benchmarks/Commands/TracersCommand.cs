using System.Text.Json.Nodes;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>The paper's first figure: whether tracers stay evenly spread in the steady flow of case T4.</summary>
internal sealed class TracersCommand()
    : Subcommand(
        "tracers",
        "Tracers in a steady flow. Taylor-Hood's velocity is quadratic by default, like the stream function's.",
        Flags.Discretisation
    )
{
    private const int Lattice = 256;
    private const double Duration = 0.4;

    public static Composition Height { get; } = new("initial_height", position => position.Y);

    public static Scheme Defaults(string method) => new(Cells: 8, Degree: method == "ripg" ? 3 : 2, Method: method);

    public static (StokesSolution Flow, Tracers Start, Tracers End) Advect(Job job, Scheme scheme)
    {
        var flow = ConvectionCommand.Solve(job, ConvectionCase.Named("T4"), scheme).Flow;
        var start = Tracers.OnLattice(flow.Mesh, Lattice, Lattice).Carrying(Height);
        var fastest = start
            .Positions.Where((_, index) => index % 7 == 0)
            .Max(position => flow.Velocity.Value(flow.Mesh.Nearest(position)).Length);
        var steps = (int)Math.Ceiling(Duration * fastest * 2 * scheme.Cells);
        var end = start;
        for (var step = 1; step <= steps; step++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            job.Report.Progress($"step {step} of {steps}");
            end = end.Advect(flow.Velocity, Duration / steps);
        }

        return (flow, start, end);
    }

    /// <summary>The standard deviation of the number of tracers in a cell.</summary>
    public static double Deviation(Tracers tracers)
    {
        var counts = tracers.Cells.CountBy(cell => cell).ToDictionary();
        var mesh = tracers.Mesh;
        return Math.Sqrt(
            mesh.CellAreas.Select(
                    (area, cell) => Math.Pow(counts.GetValueOrDefault(cell) - tracers.Count * area / mesh.Area, 2)
                )
                .Average()
        );
    }

    public override void Run(Job job)
    {
        var scheme = job.Scheme(Defaults(job.Get(Flags.Method)!));
        var (_, start, end) = Advect(job, scheme);
        job.Report.Add(
            new JsonObject
            {
                ["method"] = scheme.Method,
                ["count"] = end.Count,
                ["lost"] = start.Count - end.Positions.Count(position => end.Mesh.Locate(position) is not null),
                ["deviation_start"] = Deviation(start),
                ["deviation_end"] = Deviation(end),
            }
        );
        job.Save("tracers_start.vtu", start.WriteVtk);
        job.Save("tracers_end.vtu", end.WriteVtk);
        job.Save("tracers.png", Pictures.Tracers(end, Height, $"Tracers at t = {Duration}").Save);
    }
}
