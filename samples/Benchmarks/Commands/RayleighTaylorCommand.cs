using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>The Rayleigh–Taylor instability of van Keken et al. (1997), past its first peak.</summary>
internal sealed class RayleighTaylorCommand : Subcommand
{
    private const double Width = 0.9142;

    private readonly Argument<string?> name = new Argument<string?>("CASE")
    {
        Arity = ArgumentArity.ZeroOrOne,
    }.AcceptOnlyFromAmong("1a", "1b", "1c");

    public RayleighTaylorCommand()
        : base("rayleigh-taylor", "A light layer rises through a dense one.", LongRun.Options) => Add(name);

    public override void Run(Job job)
    {
        var run = new LongRun(
            job,
            Name,
            job.Get(name),
            new("1a", new(Cells: 60), Case(job.Get(name) ?? "1a").EndTime, Courant: 1)
        );
        var scheme = run.Settings.Scheme;
        var viscosity = Case(run.Settings.Case).Viscosity;
        var light = new Composition("light", position =>
            position.Y < 0.2 + 0.02 * double.CosPi(position.X / Width) ? 1 : 0
        )
        {
            Rayleigh = -1,
        };
        var mesh = Mesh.Rectangle((0, 0), (Width, 1), run.Cells, run.Cells, scheme.Grading);
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            Viscosity = viscosity == 1 ? null : Rheologies.Constant(1).MixedWith(light, Rheologies.Constant(viscosity)),
            Boundaries = [BoundaryCondition.NoSlip("bottom", "top"), BoundaryCondition.FreeSlip("left", "right")],
            ThermalBoundaries = [],

            // Unequal counts keep the lattice off the diagonals, and many rows resolve the interface's small amplitude.
            Tracers = Tracers.OnLattice(mesh, 10 * scheme.Cells, 20 * scheme.Cells).Carrying(light),
        };
        run.Run(model, state => state[light].Integrate());
        var peak = run.Series.MaxBy(row => row[1])!;
        job.Report.Add(
            new JsonObject
            {
                ["case"] = run.Settings.Case,
                ["steps"] = run.Series.Count - 1,
                ["dofs"] = run.Unknowns,
                ["u_rms_start"] = run.Series[0][1],
                ["u_rms_max"] = peak[1],
                ["time_of_max"] = peak[0],
                ["volume_drift"] = run.Series.Max(row => Math.Abs(row[2] / run.Series[0][2] - 1)),
            }
        );
    }

    private static (double Viscosity, double EndTime) Case(string name) =>
        name switch
        {
            "1a" => (1, 250),
            "1b" => (0.1, 90),
            _ => (0.01, 60),
        };
}
