using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>A steady solve with the scheme and the solver of the flags, and what it took.</summary>
internal sealed class SteadyRun : IProgress<SteadyProgress>, IProgress<ErrorEstimate<ConvectionState>>
{
    private const double SmallestFigure = 1e-3;

    private readonly Job job;
    private readonly string name;

    /// <summary>
    /// Solves a model, and the adjoint of a functional if one is given. An accuracy holds for some figures.
    /// </summary>
    public SteadyRun(
        Job job,
        string name,
        Scheme scheme,
        ConvectionModel model,
        Functional? functional = null,
        Func<ConvectionState, JsonObject>? figures = null,
        Functional? goal = null
    )
    {
        this.job = job;
        this.name = name;
        model = model with { Method = scheme.CreateMethod(), Solver = job.Solver };
        if (job.Accuracy is { } accuracy)
        {
            var found = Timed(() =>
                model.SolveSteadyTo(
                    accuracy,
                    figures is null ? null : state => Values(figures(state)),
                    goal,
                    this,
                    job.Cancellation
                )
            );
            (State, ErrorEstimate) = (found.Solution, found.RelativeError);
            Sensitivity = functional is null ? null : Timed(() => State.SensitivityOf(functional, job.Cancellation));
            return;
        }

        Sensitivity = functional is null
            ? null
            : Timed(() => model.SolveSensitivity(functional, null, this, job.Cancellation));
        State = Sensitivity?.State ?? Timed(() => model.SolveSteady(null, this, job.Cancellation));
    }

    public double? ErrorEstimate { get; }

    public Sensitivity? Sensitivity { get; }

    public ConvectionState State { get; }

    /// <summary>Over all meshes; for an accuracy, the number of meshes.</summary>
    public int Iterations { get; private set; }

    public double Seconds { get; private set; }

    /// <summary>Does work that counts in the seconds.</summary>
    public T Timed<T>(Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        var result = work();
        Seconds += clock.Elapsed.TotalSeconds;
        return result;
    }

    public void Report(SteadyProgress value) =>
        job.Report.Progress(
            $"{name}: iteration {Iterations = value.Iteration}, {value.Dofs} dofs, change {value.Change:0.0e+0}"
        );

    public void Report(ErrorEstimate<ConvectionState> value) =>
        job.Report.Progress($"{name}: mesh {++Iterations}, {value.Unknowns} dofs, error {value.RelativeError:0.0e+0}");

    /// <summary>Reports some figures with the cost of the run, and saves its fields.</summary>
    public void Finish(JsonObject figures)
    {
        figures.Insert(0, "case", name);
        if (ErrorEstimate is not null)
            figures["error_estimate"] = ErrorEstimate;
        figures["dofs"] = State.Temperature.Space.DofCount;
        figures["iterations"] = Iterations;
        figures["seconds"] = Math.Round(Seconds, 3);
        job.Report.Add(figures);
        Save();
    }

    public void Save()
    {
        job.Save($"{name}.vtu", State.WriteVtk);
        job.Save($"{name}.png", path => Pictures.Temperature(State, name).Save(path));
    }

    /// <summary>Dissipation and work vanish in a layer at rest, where their round-off has no relative error.</summary>
    private static double[] Values(JsonObject figures) =>
        [.. figures.Select(figure => Math.Max(Math.Abs((double)figure.Value!), SmallestFigure))];
}
