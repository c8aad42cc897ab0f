using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>The leading mode of a layer with two diffusing fields.</summary>
internal sealed class DoubleDiffusionCommand()
    : Subcommand(
        "double-diffusion",
        "The leading mode of conduction in a warm and salty layer.",
        [.. Flags.Discretisation, Rayleigh, Solutal, Lewis]
    )
{
    private static readonly Option<double> Rayleigh = Flags.Number(
        "--rayleigh",
        "The thermal Rayleigh number.",
        2000,
        isPositive: false
    );
    private static readonly Option<double> Solutal = Flags.Number(
        "--solutal",
        "The Rayleigh number of the salt.",
        1500,
        isPositive: false
    );
    private static readonly Option<double> Lewis = Flags.Number(
        "--lewis",
        "The diffusivity of heat over that of salt.",
        10
    );

    public override void Run(Job job)
    {
        var scheme = job.Scheme(new Scheme(Cells: 8, Degree: 6));
        var mesh = Mesh.UnitSquare(scheme.Cells, scheme.Grading);
        var model = DoubleDiffusion.CreateModel(mesh, job.Get(Rayleigh), job.Get(Solutal), job.Get(Lewis));
        var mode = DoubleDiffusion.LeadingMode(
            model with
            {
                Method = scheme.CreateMethod(),
                Solver = job.Solver,
            },
            job.Cancellation
        );
        job.Report.Add(
            new JsonObject
            {
                ["case"] = Name,
                ["growth_rate"] = mode.GrowthRate,
                ["frequency"] = mode.AngularFrequency,
            }
        );
        job.Save(
            $"{Name}.png",
            new FieldPicture(mode[model.Fields[0]].First) { Title = "The salt of the leading mode" }.Save
        );
    }
}

/// <summary>The rate at which a core cools.</summary>
internal sealed class CoreCommand()
    : Subcommand(
        "core",
        "The rate at which a well-mixed core cools through a conducting layer.",
        [.. Flags.Discretisation, Capacity]
    )
{
    private static readonly Option<double> Capacity = Flags.Number(
        "--capacity",
        "The core's heat capacity over the layer's.",
        1
    );

    public override void Run(Job job)
    {
        var scheme = job.Scheme(new Scheme(Cells: 4));
        var model = CoolingCore.CreateModel(Mesh.UnitSquare(scheme.Cells, scheme.Grading), job.Get(Capacity));
        var (rate, steps) = CoolingCore.Decay(
            model with
            {
                Method = scheme.CreateMethod(),
                Solver = job.Solver,
            },
            job.Cancellation
        );
        job.Report.Add(
            new JsonObject
            {
                ["case"] = Name,
                ["decay_rate"] = rate,
                ["steps"] = steps,
            }
        );
    }
}
