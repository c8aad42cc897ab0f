using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>The entrainment of a dense layer, until the flow turns chaotic.</summary>
internal sealed class EntrainmentCommand()
    : Subcommand("entrainment", "Convection entrains a thin, dense layer.", Flags.Discretisation)
{
    public override void Run(Job job)
    {
        // This grading puts a line of the mesh on top of the layer, so that the tracers start with its exact volume.
        var scheme = job.Scheme(new Scheme(Cells: 64, Grading: 0.2013));
        var model = Entrainment.CreateModel(scheme.Cells, scheme.Grading) with
        {
            Method = scheme.CreateMethod(),
            Solver = job.Solver,
        };
        var state = model.InitialState(job.Cancellation);
        var mass = state.ProjectedMass(Entrainment.Dense);
        var report = new JsonObject { ["case"] = Name, ["u_rms_start"] = state.RootMeanSquareVelocity };
        var (peak, drift) = (0.0, 0.0);
        foreach (var (end, suffix) in new[] { (0.01, "_halfway"), (0.02, ""), (0.025, "_end") })
        {
            foreach (var next in model.Evolve(state, new TimeStepping { EndTime = end }, job.Cancellation))
            {
                state = next;
                peak = state.Time >= 0.02 ? Math.Max(peak, state.RootMeanSquareVelocity) : 0;
                drift = Math.Max(drift, Math.Abs(state.ProjectedMass(Entrainment.Dense) / mass - 1));
            }

            report[$"u_rms{suffix}"] = state.RootMeanSquareVelocity;
            report[$"entrainment{suffix}"] = Entrainment.Of(state);
        }

        (report["u_rms_peak"], report["mass_drift"], report["steps"]) = (peak, drift, state.Step);
        job.Report.Add(report);
        job.Save($"{Name}.png", new FieldPicture(state[Entrainment.Dense]) { Title = "The dense material" }.Save);
    }
}

/// <summary>Steady conduction between two radii, beside its closed form.</summary>
internal sealed class ConductionCommand()
    : Subcommand(
        "conduction",
        "Steady conduction through a ring, from the temperature 1 inside to 0 outside.",
        [.. Flags.Discretisation, Geometry, Inner, Outer]
    )
{
    private const string Sphere = "spherical-annulus";

    private static readonly Option<string> Geometry = Flags.Choice(
        "--geometry",
        "What the ring is a section of.",
        Sphere,
        "cylinder"
    );

    private static readonly Option<double> Inner = Flags.Number("--inner-radius", "The inner radius.", 1.22);
    private static readonly Option<double> Outer = Flags.Number("--outer-radius", "The outer radius.", 2.22);

    public override void Run(Job job)
    {
        var (inner, outer, isSphere) = (job.Get(Inner), job.Get(Outer), job.Get(Geometry) == Sphere);
        var scheme = job.Scheme(new Scheme(Cells: 16, Degree: 4, Grading: 0.7));
        var model = new ConvectionModel(Mesh.Annulus(inner, outer, scheme.Cells, 4 * scheme.Cells, scheme.Grading))
        {
            Rayleigh = 0,
            IsSphericalAnnulus = isSphere,
            Method = scheme.CreateMethod(),
            Solver = job.Solver,
        };
        var middle = (inner + outer) / 2;
        var state = model.SolveSteady(cancellationToken: job.Cancellation);
        job.Report.Add(
            new JsonObject
            {
                ["case"] = Name,
                ["T_middle"] = state.Temperature.Value((middle, 0)),
                ["exact"] = isSphere ? inner / (inner + outer) : Math.Log(outer / middle) / Math.Log(outer / inner),
            }
        );
    }
}
