using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>A steady solve with the scheme and the solver of the flags, and what it took.</summary>
internal sealed class SteadyRun : IProgress<SteadyProgress>
{
    private readonly Job job;
    private readonly string name;

    /// <summary>Solves a model, and the adjoint of a functional if one is given.</summary>
    public SteadyRun(Job job, string name, Scheme scheme, ConvectionModel model, Functional? functional = null)
    {
        this.job = job;
        this.name = name;
        model = model with { Method = scheme.CreateMethod(), Solver = job.Solver };
        Sensitivity = functional is null
            ? null
            : Timed(() => model.SolveSensitivity(functional, null, this, job.Cancellation));
        State = Sensitivity?.State ?? Timed(() => model.SolveSteady(null, this, job.Cancellation));
    }

    public Sensitivity? Sensitivity { get; }

    public ConvectionState State { get; }

    /// <summary>Over all meshes.</summary>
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

    /// <summary>Reports some figures with the cost of the run, and saves its fields.</summary>
    public void Finish(JsonObject figures)
    {
        figures.Insert(0, "case", name);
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
}
