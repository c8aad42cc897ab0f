using System.Text.Json.Nodes;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>The paper's five figures, from our own runs.</summary>
internal sealed class FiguresCommand()
    : Subcommand(
        "figures",
        "Redraws the paper's five figures in --output. --cells is the finest mesh (64).",
        Flags.Cells
    )
{
    public override void Run(Job job)
    {
        if (!job.Has(Flags.Output))
            throw new ArgumentException("The figures need a folder: add --output DIR.");
        var finest = job.Get(Flags.Cells) ?? 64;
        int[] meshes = [.. ManufacturedCommand.Refinements.Where(cells => cells < finest), finest];
        DrawTracers(job);
        ManufacturedCommand.StudyRefinement(job, new(), [2, 3, 4], meshes);
        ManufacturedCommand.StudyDelta(job, new(Cells: 16), [2, 3, 4]);
        DrawConvection(job, meshes);
    }

    private static void DrawTracers(Job job)
    {
        var ripg = TracersCommand.Advect(job, TracersCommand.Defaults("ripg"));
        var taylorHood = TracersCommand.Advect(job, TracersCommand.Defaults("taylor-hood"));
        job.Save(
            "tracers.png",
            Picture
                .Grid(
                    2,
                    [
                        Pictures.Speed(ripg.Flow, "T4", showsMesh: true),
                        Panel(ripg.Start, "Start"),
                        Panel(taylorHood.End, "Taylor-Hood"),
                        Panel(ripg.End, "C0-RIPG"),
                    ]
                )
                .Save
        );

        static Picture Panel(Tracers tracers, string name) =>
            Pictures.Tracers(
                tracers,
                TracersCommand.Height,
                $"{name}: deviation {TracersCommand.Deviation(tracers):0.0} per cell"
            );
    }

    private static void DrawConvection(Job job, int[] meshes)
    {
        Scheme[] schemes =
        [
            new(Degree: 2),
            new(Degree: 3),
            new(Degree: 2, Method: "taylor-hood"),
            new(Degree: 3, Method: "taylor-hood"),
        ];
        var comparisons = new List<Picture>();
        var viscosities = new List<Picture>();
        foreach (var benchmark in ConvectionCommand.PaperCases.Select(ConvectionCase.Named))
        {
            var studies = Array.ConvertAll(schemes, scheme =>
                Array.ConvertAll(meshes, cells => Measure(job, benchmark, scheme with { Cells = cells }))
            );
            comparisons.AddRange(
                Compare("Nu (gradient)", run => run.NusseltError),
                Compare("u_rms", run => run.VelocityError)
            );
            var flow = studies[1][^1].Flow;
            viscosities.Add(
                new FieldPicture(flow.Mesh, flow.Viscosity)
                {
                    Title = $"{benchmark.Name}: viscosity",
                    IsLogarithmic = true,
                    Streamlines = flow.StreamFunction,
                }
            );

            Picture Compare(string quantity, Func<Measurement, double> error) =>
                new LinePicture(
                    schemes.Zip(studies, (scheme, runs) =>
                        new Curve(
                            $"{scheme.Method} {scheme.Degree}",
                            runs.Select(run => ((double)run.Flow.Unknowns.Space.DofCount, error(run)))
                        )
                    )
                )
                {
                    Title = benchmark.Name,
                    XLabel = "dofs of the flow",
                    YLabel = $"relative error in {quantity}",
                    IsLogarithmic = true,
                };
        }

        job.Save("taylor_hood.png", Picture.Grid(2, comparisons).Save);
        job.Save("viscosity.png", Picture.Grid(2, viscosities).Save);
    }

    private static Measurement Measure(Job job, ConvectionCase benchmark, Scheme scheme)
    {
        var state = ConvectionCommand.Solve(job, benchmark, scheme);
        var run = new Measurement(
            state.Flow,
            Math.Abs(state.NusseltByGradient / benchmark.Nusselt!.Value - 1),
            Math.Abs(state.RootMeanSquareVelocity / benchmark.RootMeanSquareVelocity!.Value - 1)
        );
        job.Report.Add(
            new JsonObject
            {
                ["case"] = benchmark.Name,
                ["method"] = scheme.Method,
                ["p"] = scheme.Degree,
                ["N"] = scheme.Cells,
                ["dofs"] = state.Flow.Unknowns.Space.DofCount,
                ["Nu_error"] = run.NusseltError,
                ["u_rms_error"] = run.VelocityError,
            }
        );
        return run;
    }

    private sealed record Measurement(StokesSolution Flow, double NusseltError, double VelocityError);
}
