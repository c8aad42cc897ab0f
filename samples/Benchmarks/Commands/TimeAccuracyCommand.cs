using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>A short run whose steps follow an accuracy.</summary>
internal sealed class TimeAccuracyCommand(
    string name,
    string description,
    Scheme defaults,
    Func<int, double, ConvectionModel> create,
    double endTime
) : Subcommand(name, description, [.. Flags.Discretisation, Accuracy])
{
    private static readonly Option<double> Accuracy = Flags.Number(
        "--time-accuracy",
        "The relative error that a step may add.",
        new TimeStepping().Accuracy
    );

    public static TimeAccuracyCommand OfOverturn() =>
        new(
            "overturn",
            "A layer overturns for the first time.",
            new Scheme(Cells: 16, Degree: 4, Grading: 0.6, Penalty: "bound"),
            Overturn.CreateModel,
            Overturn.EndTime
        );

    public static TimeAccuracyCommand OfMovingPlate() =>
        new(
            "moving-plate",
            "Plates part at a ridge that wanders.",
            new Scheme(Cells: 16, Penalty: "bound"),
            MovingPlate.CreateModel,
            MovingPlate.EndTime
        );

    public override void Run(Job job)
    {
        var scheme = job.Scheme(defaults);
        var model = create(scheme.Cells, scheme.Grading) with { Method = scheme.CreateMethod(), Solver = job.Solver };
        var state = model.InitialState(job.Cancellation);
        var (lowest, highest) = (state.Temperature.Minimum, state.Temperature.Maximum);
        foreach (
            var next in model.Evolve(
                state,
                new TimeStepping { EndTime = endTime, Accuracy = job.Get(Accuracy) },
                job.Cancellation
            )
        )
        {
            state = next;
            lowest = Math.Min(lowest, state.Temperature.Minimum);
            highest = Math.Max(highest, state.Temperature.Maximum);
            job.Report.Progress($"{Name}: step {state.Step}, time {state.Time:G5} of {endTime}");
        }

        job.Save($"{Name}.png", path => Pictures.Temperature(state, Name).Save(path));
        job.Report.Add(
            new JsonObject
            {
                ["steps"] = state.Step,
                ["u_rms"] = state.RootMeanSquareVelocity,
                ["Nu"] = state.Nusselt,
                ["T_min"] = lowest,
                ["T_max"] = highest,
            }
        );
    }
}
