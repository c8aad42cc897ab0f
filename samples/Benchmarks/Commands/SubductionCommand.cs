using System.CommandLine;
using System.Text.Json.Nodes;
using static Geodynamics.Units;

namespace Benchmarks;

/// <summary>The steady temperature of a subduction zone with a prescribed slab.</summary>
internal sealed class SubductionCommand : Subcommand
{
    // Cells as large as the lid is thick leave all grading to the solver.
    private const double UngradedCellSize = 50;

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
            Flags.Accuracy,
            CellSize
        ) => Add(name);

    public override void Run(Job job)
    {
        var benchmark = job.GetRequired(name);
        var hasCrust = benchmark is "W1" or "W2";
        var cellSize = (job.Accuracy is null || job.Has(CellSize) ? job.Get(CellSize) : UngradedCellSize) * km;
        var model = hasCrust
            ? WilsonVanKeken.CreateModel(benchmark, cellSize)
            : VanKeken.CreateModel(benchmark, cellSize);
        // The viscosity falls by orders of magnitude across a cell on the slab, for which only the bound is safe.
        var run = new SteadyRun(
            job,
            benchmark,
            job.Scheme(new Scheme(Degree: 5, Penalty: "bound")),
            model,
            figures: Figures,
            goal: hasCrust ? null : VanKeken.Goal
        );
        run.Finish(Figures(run.State));

        JsonObject Figures(ConvectionState state) => hasCrust ? WilsonVanKeken.Results(state) : VanKeken.Results(state);
    }
}
