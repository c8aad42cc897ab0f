using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>The leading mode of a steady case of convection.</summary>
internal sealed class StabilityCommand : Subcommand
{
    private readonly Argument<string> name = new("CASE") { Description = "Any case of 'convection', or T5a." };

    public StabilityCommand()
        : base(
            "stability",
            "The growth rate and the angular frequency of a steady state's leading mode.",
            CaseFlags.Options
        ) => Add(name);

    public override void Run(Job job)
    {
        var asked = new CaseFlags(job, ConvectionCase.Named(job.GetRequired(name)));
        var run = new SteadyRun(job, asked.Case.Name, asked.Scheme, asked.Model);
        var mode = run.Timed(() => run.State.LeadingModes(count: 1, job.Cancellation))[0];
        var unit = asked.Si?.Time ?? 1;
        var frequency = unit * mode.AngularFrequency;
        run.Finish(
            new JsonObject
            {
                ["growth_rate"] = unit * mode.GrowthRate,
                ["frequency"] = frequency,
                ["period"] = frequency > 0 ? double.Tau / frequency : null,
                ["Nu"] = run.State.Nusselt,
            }
        );
        job.Save($"{asked.Case.Name}_mode.png", new FieldPicture(mode.Temperature) { Title = "The leading mode" }.Save);
    }
}

/// <summary>The Rayleigh number at which conduction becomes unstable.</summary>
internal sealed class OnsetCommand()
    : Subcommand(
        "onset",
        "The critical Rayleigh number of a box or of a spherical shell.",
        [.. Flags.Discretisation, Walls, Heating, Width, Geometry, ShearViscosity, LayerAngle]
    )
{
    private static readonly Option<string> Walls = Flags.Choice(
        "--walls",
        "The top and the bottom.",
        "free-slip",
        "no-slip"
    );
    private static readonly Option<string> Heating = Flags.Choice(
        "--heating",
        "What warms the layer.",
        "bottom",
        "internal"
    );
    private static readonly Option<double> Width = Flags.Number("--width", "The width of the box.", 1);
    private static readonly Option<string> Geometry = Flags.Choice("--geometry", "The layer.", "box", "shell");
    private static readonly Option<double> ShearViscosity = Flags.Number(
        "--shear-viscosity",
        "The viscosity for shear on fine layers, where that for stretching is 1.",
        1
    );
    private static readonly Option<double> LayerAngle = Flags.Number(
        "--layer-angle",
        "The angle of those layers from the x axis, in degrees.",
        0,
        isPositive: false
    );

    public override void Run(Job job)
    {
        var clock = Stopwatch.StartNew();
        var scheme = job.Scheme(new Scheme(Cells: 4, Degree: 6));
        var mesh =
            job.Get(Geometry) == "shell"
                ? SphericalShell.CreateMesh(scheme.Cells, grading: 0)
                : Onset.Box(job.Get(Width), scheme.Cells, scheme.Grading);
        var model = Onset.CreateModel(
            mesh,
            hasNoSlip: job.Get(Walls) == "no-slip",
            isHeatedWithin: job.Get(Heating) == "internal"
        ) with
        {
            Layering = Onset.Layers(job.Get(ShearViscosity), job.Get(LayerAngle)),
            IsAxisymmetric = job.Get(Geometry) == "shell",
            Method = scheme.CreateMethod(),
            Solver = job.Solver,
        };
        var critical = Onset.CriticalRayleigh(model, Math.Min(1, job.Get(ShearViscosity)), job.Cancellation);
        job.Report.Add(
            new JsonObject
            {
                ["case"] = "onset",
                ["Ra_critical"] = critical,
                ["seconds"] = Math.Round(clock.Elapsed.TotalSeconds, 3),
            }
        );
    }
}
