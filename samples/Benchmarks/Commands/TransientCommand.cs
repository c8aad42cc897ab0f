using System.CommandLine;
using System.Text.Json.Nodes;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>A convection case in time, with the period and the extremes of its last cycle.</summary>
internal sealed class TransientCommand : Subcommand
{
    // Only the highest peak of a cycle reaches this share of its range.
    private const double NearTheTop = 0.9;

    private readonly Argument<string?> name = new("CASE")
    {
        Description = "T5a, BB3, or any case of 'convection'.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public TransientCommand()
        : base("transient", "Convection in time.", LongRun.Options) => Add(name);

    public override void Run(Job job)
    {
        var given = job.Get(name);
        var isHeated = HeatedBox.Name.Equals(given, StringComparison.OrdinalIgnoreCase);
        var defaults = isHeated
            ? new RunSettings(HeatedBox.Name, new Scheme(Cells: 8, Degree: 5, Grading: 0.5), EndTime: 1.6, Courant: 0.1)
            : new RunSettings(
                "T5a",
                LongRun.AsksForAdaptation(job) ? new Scheme(Cells: 48) : new Scheme(Cells: 24, Grading: 0.5),
                EndTime: 0.8,
                Courant: 2
            );
        var run = new LongRun(
            job,
            Name,
            given is null ? null
                : isHeated ? HeatedBox.Name
                : ConvectionCase.Named(given).Name,
            defaults
        );
        var (cells, grading) = (run.Cells, run.Settings.Scheme.Grading);
        var model =
            run.Settings.Case == HeatedBox.Name
                ? HeatedBox.CreateModel(cells, grading)
                : ConvectionCase.Named(run.Settings.Case).CreateModel(cells, grading);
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
                ["dofs"] = run.Unknowns,
                ["period"] = Period(starts),
                ["Nu_min"] = cycle.Min(row => row[2]),
                ["Nu_max"] = cycle.Max(row => row[2]),
                ["u_rms_min"] = cycle.Min(row => row[1]),
                ["u_rms_max"] = cycle.Max(row => row[1]),
                ["Nu"] = last.Nusselt,
                ["u_rms"] = last.RootMeanSquareVelocity,
            }
        );
    }

    /// <summary>Cycles that still alternate a little cancel in a pair.</summary>
    private static double? Period(List<double> starts) =>
        starts switch
        {
            [.., var first, _, var third] => (third - first) / 2,
            [var first, var second] => second - first,
            _ => null,
        };

    /// <summary>The times at which the Nusselt number rises through a high level in the later half of the run.
    /// </summary>
    private static List<double> CycleStarts(List<double[]> series)
    {
        var late = series.FindAll(row => row[0] >= series[^1][0] / 2);
        var low = late.Min(row => row[2]);
        var high = late.Max(row => row[2]);
        var level = double.Lerp(low, high, NearTheTop);
        return
        [
            .. late.Zip(late.Skip(1))
                .Where(pair => high - low > 1e-4 * level && pair.First[2] < level && pair.Second[2] >= level)
                .Select(pair =>
                    double.Lerp(
                        pair.First[0],
                        pair.Second[0],
                        (level - pair.First[2]) / (pair.Second[2] - pair.First[2])
                    )
                ),
        ];
    }
}
