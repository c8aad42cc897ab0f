using System.CommandLine;
using static Geodynamics.Units;

namespace Benchmarks;

/// <summary>The steady temperature of a subduction zone with a prescribed slab.</summary>
internal sealed class SubductionCommand : Subcommand
{
    private static readonly Option<double> CellSize = Flags.Number(
        "--cell-size",
        "The size of the smallest cells, in km.",
        0.8
    );

    private readonly Argument<string> name = new Argument<string>("CASE").AcceptOnlyFromAmong(
        "1c",
        "2a",
        "2b",
        "W1",
        "W2"
    );

    public SubductionCommand()
        : base(
            "subduction",
            "A slab drags a wedge of mantle.",
            Flags.Degree,
            Flags.Delta,
            Flags.Penalty,
            Flags.Method,
            CellSize
        ) => Add(name);

    public override void Run(Job job)
    {
        var benchmark = job.GetRequired(name);
        var hasCrust = benchmark is "W1" or "W2";
        var cellSize = job.Get(CellSize) * km;
        var model = hasCrust
            ? WilsonVanKeken.CreateModel(benchmark, cellSize)
            : VanKeken.CreateModel(benchmark, cellSize);
        // The viscosity falls by orders of magnitude across a cell on the slab, for which only the bound is safe.
        var run = new SteadyRun(job, benchmark, job.Scheme(new Scheme(Degree: 5, Penalty: "bound")), model);
        run.Finish(hasCrust ? WilsonVanKeken.Results(run.State) : VanKeken.Results(run.State));
    }
}
