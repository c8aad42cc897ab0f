using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>A model with the scheme and the solver of the flags, whose last state is reported and drawn.</summary>
internal sealed class LithosphereRun
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Job job;
    private readonly string name;
    private readonly ConvectionModel model;
    private double volumeChange;

    public LithosphereRun(Job job, string name, Scheme defaults, Func<int, ConvectionModel> create)
    {
        this.job = job;
        this.name = name;

        // Where rock yields, the viscosity falls by orders of magnitude across a cell, for which only the bound is
        // safe.
        var scheme = job.Scheme(defaults with { Penalty = "bound" });
        model = create(scheme.Cells) with { Method = scheme.CreateMethod(), Solver = job.Solver };
        State = model.InitialState(job.Cancellation);
    }

    public static Option[] Options => [Flags.Degree, Flags.Cells, Flags.Delta, Flags.Penalty, Flags.Method];

    /// <summary>The latest.</summary>
    public ConvectionState State { get; private set; }

    /// <summary>The first state and all later ones.</summary>
    public IEnumerable<ConvectionState> States(TimeStepping stepping)
    {
        yield return State;
        foreach (var state in model.Evolve(State, stepping, job.Cancellation))
        {
            job.Report.Progress($"{name}: step {state.Step}, time {state.Time:G5}");
            volumeChange = Math.Max(volumeChange, Math.Abs(state.Mesh.Area / model.Mesh.Area - 1));
            yield return State = state;
        }
    }

    public void Finish(JsonObject figures)
    {
        figures.Insert(0, "case", name);
        if (model.FreeSurface is not null)
            figures["volume_change"] = volumeChange;
        if (model.UsesFullPressure || model.Convergence is not null)
            figures["residual"] = State.FlowResidual;
        figures["dofs"] = State.Flow.Unknowns.Space.DofCount;
        figures["steps"] = State.Step;
        figures["seconds"] = Math.Round(clock.Elapsed.TotalSeconds, 3);
        job.Report.Add(figures);
        job.Save($"{name}.vtu", State.WriteVtk);
        job.Save($"{name}.png", path => Pictures.StrainRate(State, name).Save(path));
    }
}
