using System.CommandLine;
using System.Text.Json.Nodes;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>A convection case in time, with the period and the extremes of its last cycle.</summary>
internal sealed class TransientCommand : Subcommand
{
    private readonly Argument<string?> name = new("CASE")
    {
        Description = "T5a, or any case of 'convection'.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public TransientCommand()
        : base("transient", "Convection in time.", LongRun.Options) => Add(name);

    public override void Run(Job job)
    {
        var asked = job.Get(name) is { } given ? ConvectionCase.Named(given).Name : null;
        var run = new LongRun(job, Name, asked, new("T5a", new(Cells: 24, Grading: 0.5), EndTime: 0.8, Courant: 2));
        var model = ConvectionCase
            .Named(run.Settings.Case)
            .CreateModel(run.Settings.Scheme.Cells, run.Settings.Scheme.Grading);
        var last = run.Run(model, state => state.Nusselt);
        var starts = CycleStarts(run.Series);
        var cycle = starts is [.., var from, var to]
            ? run.Series.FindAll(row => row[0] >= from && row[0] <= to)
            : run.Series;
        job.Report.Add(
            new JsonObject
            {
                ["case"] = run.Settings.Case,
                ["steps"] = last.Step,
                ["time"] = last.Time,
                ["period"] = starts.Count > 1 ? starts[^1] - starts[^2] : null,
                ["Nu_min"] = cycle.Min(row => row[2]),
                ["Nu_max"] = cycle.Max(row => row[2]),
                ["u_rms_min"] = cycle.Min(row => row[1]),
                ["u_rms_max"] = cycle.Max(row => row[1]),
                ["Nu"] = last.Nusselt,
                ["u_rms"] = last.RootMeanSquareVelocity,
            }
        );
    }

    /// <summary>
    /// The times at which the Nusselt number rises through the middle of its range in the later half of the run.
    /// </summary>
    private static List<double> CycleStarts(List<double[]> series)
    {
        var late = series.FindAll(row => row[0] >= series[^1][0] / 2);
        var low = late.Min(row => row[2]);
        var high = late.Max(row => row[2]);
        var middle = (low + high) / 2;
        return
        [
            .. late.Zip(late.Skip(1))
                .Where(pair => high - low > 1e-4 * middle && pair.First[2] < middle && pair.Second[2] >= middle)
                .Select(pair =>
                    double.Lerp(
                        pair.First[0],
                        pair.Second[0],
                        (middle - pair.First[2]) / (pair.Second[2] - pair.First[2])
                    )
                ),
        ];
    }
}
