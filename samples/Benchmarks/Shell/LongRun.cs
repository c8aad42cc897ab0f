using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;

namespace Benchmarks;

/// <summary>
/// A run in time, with progress, checkpoints and output. Its settings and measurements travel in the checkpoint.
/// </summary>
internal sealed class LongRun
{
    private const int Frames = 20;
    private const int FewestCells = 6;

    private static readonly Option<string?> ResumeFlag = new("--resume")
    {
        Description = "Go on from a checkpoint, with the settings that it holds.",
        HelpName = "FILE",
    };
    private static readonly Option<string?> CheckpointFlag = new("--checkpoint")
    {
        Description = "Where Ctrl+C leaves the state (CASE.h5). If given, the last state is written too.",
        HelpName = "FILE",
    };
    private static readonly Option<double?> IntervalFlag = new("--checkpoint-seconds")
    {
        Description = "The seconds between checkpoints (300).",
    };
    private static readonly Option<double?> EndFlag = new("--end-time") { Description = "The time at which to stop." };
    private static readonly Option<double?> CourantFlag = new("--courant")
    {
        Description = "The share of a cell that the flow may cross in a step.",
    };
    private static readonly Option<int?> StepsFlag = new("--steps") { Description = "Stop after this many steps." };

    private static readonly Option<bool> AdaptiveFlag = new("--adaptive")
    {
        Description = "Reach the size of --cells where it is needed alone, with a third of the unknowns.",
    };

    private readonly Job job;
    private readonly Checkpoint? checkpoint;

    public LongRun(Job job, string command, string? name, RunSettings defaults)
    {
        this.job = job;
        checkpoint = job.Get(ResumeFlag) is { } path ? Checkpoint.Read(path) : null;
        var stored = checkpoint?.Notes.GetValueOrDefault(command) is { } text
            ? JsonSerializer.Deserialize(text, Notes.Default.RunSettings)
            : null;
        var basis = stored ?? defaults;
        Command = command;
        Settings = new(
            name ?? basis.Case,
            job.Scheme(basis.Scheme),
            job.Get(EndFlag) ?? basis.EndTime,
            job.Get(CourantFlag) ?? basis.Courant,
            job.Get(AdaptiveFlag) || basis.IsAdaptive
        );
        if (
            checkpoint is not null
            && (stored?.Case, stored?.Scheme, stored?.IsAdaptive)
                != (Settings.Case, Settings.Scheme, Settings.IsAdaptive)
        )
            throw new ArgumentException(
                stored is null
                    ? $"The checkpoint is not from '{command}'."
                    : $"The checkpoint is of case {stored.Case} with {stored.Scheme}. Leave out the flags that differ."
            );
        Series = checkpoint is null
            ? []
            : JsonSerializer.Deserialize(checkpoint.Notes["series"], Notes.Default.Series)!;
    }

    public static Option[] Options =>
        [
            .. Flags.Discretisation,
            AdaptiveFlag,
            EndFlag,
            CourantFlag,
            StepsFlag,
            ResumeFlag,
            CheckpointFlag,
            IntervalFlag,
        ];

    public RunSettings Settings { get; }

    /// <summary>For each state, its time, its u_rms and one more measurement.</summary>
    public List<double[]> Series { get; }

    /// <summary>
    /// The squares from the bottom to the top of the model's own mesh, which an adaptive run starts from.
    /// </summary>
    public int Cells => Settings.Scheme.Cells >> Levels;

    /// <summary>The most that a field has had.</summary>
    public int Unknowns { get; private set; }

    /// <summary>How often the cells can be halved, while they stay whole and enough.</summary>
    private int Levels =>
        Settings.IsAdaptive
            ? Math.Min(
                int.TrailingZeroCount(Settings.Scheme.Cells),
                int.Log2(Math.Max(1, Settings.Scheme.Cells / FewestCells))
            )
            : 0;

    private string Command { get; }

    public static bool AsksForAdaptation(Job job) => job.Get(AdaptiveFlag);

    private string CheckpointPath =>
        job.Get(CheckpointFlag) ?? job.Get(ResumeFlag) ?? Path.Combine(job.OutputFolder ?? "", $"{Settings.Case}.h5");

    public ConvectionState Run(ConvectionModel model, Func<ConvectionState, double> measure)
    {
        model = model with { Method = Settings.Scheme.CreateMethod(), Solver = job.Solver };
        model = model with { Adaptation = Settings.IsAdaptive ? Adaptation(model) : null };
        var state = checkpoint?.Restore(model) ?? model.InitialState(job.Cancellation);
        var startTime = state.Time;
        var clock = Stopwatch.StartNew();
        var sinceSaved = Stopwatch.StartNew();
        var files = OpenFiles();
        if (checkpoint is null)
            Record(state, double.NegativeInfinity);
        else
            files?.Fields.DropAfter(state.Time);
        foreach (
            var next in model
                .Evolve(state, new() { EndTime = Settings.EndTime, Courant = Settings.Courant })
                .Take(job.Get(StepsFlag) ?? int.MaxValue)
        )
        {
            Record(next, state.Time);
            state = next;
            Unknowns = Math.Max(Unknowns, state.Temperature.Space.DofCount);
            var left = TimeSpan.FromSeconds(
                Math.Min(1e7, clock.Elapsed.TotalSeconds * (Settings.EndTime - state.Time) / (state.Time - startTime))
            );
            job.Report.Progress(
                $"{Settings.Case}: step {state.Step}, time {state.Time:G5} of {Settings.EndTime}, "
                    + $"about {(int)left.TotalMinutes}:{left:ss} left"
            );

            // All processes must stop at the same step, whichever saw the signal.
            Span<double> isStopped = [job.Cancellation.IsCancellationRequested ? 1 : 0];
            job.Solver.Processes.Sum(isStopped);
            if (isStopped[0] > 0 || sinceSaved.Elapsed.TotalSeconds >= (job.Get(IntervalFlag) ?? 300))
                Save();
            if (isStopped[0] == 0)
                continue;
            job.Report.Remark($"To go on from time {state.Time:G5}, run: {Command} --resume \"{CheckpointPath}\"");
            throw new OperationCanceledException();
        }

        if (job.Has(CheckpointFlag))
            Save();
        job.Save($"{Settings.Case}.png", path =>
            Picture
                .Grid(
                    2,
                    [
                        state.Tracers is { } tracers
                            ? Pictures.Tracers(tracers, tracers.Compositions[0], Settings.Case)
                            : Pictures.Temperature(state, Settings.Case),
                        new LinePicture(new Curve("u_rms", Series.Select(row => (row[0], row[1]))))
                        {
                            XLabel = "time",
                            YLabel = "u_rms",
                        },
                    ]
                )
                .Save(path)
        );
        if (state.Overshoot > 0.01)
            job.Report.Remark(
                $"The temperature overshoots its bounds by {state.Overshoot:0.###}; more cells would help."
            );
        return state;

        void Record(ConvectionState reached, double before)
        {
            Series.Add([reached.Time, reached.RootMeanSquareVelocity, measure(reached)]);
            files?.Table.Add(reached);
            if (Math.Floor(Frames * reached.Time / Settings.EndTime) > Math.Floor(Frames * before / Settings.EndTime))
                files?.Fields.Add(reached.Time, reached.WriteVtk);
        }

        void Save()
        {
            Checkpoint.Write(
                CheckpointPath,
                state,
                new Dictionary<string, string>
                {
                    [Command] = JsonSerializer.Serialize(Settings, Notes.Default.RunSettings),
                    ["series"] = JsonSerializer.Serialize(Series, Notes.Default.Series),
                }
            );
            sinceSaved.Restart();
        }
    }

    private MeshAdaptation Adaptation(ConvectionModel model)
    {
        if (Levels < 1)
            throw new ArgumentException($"An adaptive run needs an even number of cells, {2 * FewestCells} or more.");
        var finest = Enumerable.Range(0, Levels).Aggregate(model.Mesh, (mesh, _) => mesh.Refine());
        return new MeshAdaptation
        {
            Levels = Levels,
            MaximumUnknowns = FunctionSpace.Continuous(finest, model.Method.Degree).DofCount / 3,
        };
    }

    private (DiagnosticsSeries Table, VtkSeries Fields)? OpenFiles() =>
        job.OutputFolder is { } folder
            ? (new(Path.Combine(folder, $"{Settings.Case}.csv")), new(Path.Combine(folder, $"{Settings.Case}.pvd")))
            : null;
}

/// <summary>What defines a run in time.</summary>
internal sealed record RunSettings(string Case, Scheme Scheme, double EndTime, double Courant, bool IsAdaptive = false);
