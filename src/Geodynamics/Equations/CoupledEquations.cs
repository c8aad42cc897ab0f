namespace Geodynamics;

/// <summary>A model's equations on one mesh: that of the flow, and those of the fields that the flow advects.</summary>
internal sealed class CoupledEquations(
    FlowDomain domain,
    MaterialLaws laws,
    MomentumEquation momentum,
    HeatEquation heat
) : IDisposable
{
    private MaterialTable? latest;

    public Layer Layer => domain.Layer;

    public FlowDomain Domain => domain;

    public MaterialLaws Laws => laws;

    public MomentumEquation Momentum => momentum;

    public HeatEquation Heat => heat;

    /// <summary>The equations that have a time derivative, in the order in which they are solved.</summary>
    public IReadOnlyList<Equation> Advected { get; } = [heat];

    /// <summary>That of the full pressure, if laws read it.</summary>
    public PressureEquation? Pressure { get; init; }

    /// <summary>How far the flow is iterated, if the model says or needs that.</summary>
    public FlowConvergence? Convergence { get; init; }

    /// <summary>Makes the same equations on a moved mesh, which share the analysis and the factors of these.</summary>
    public Func<MeshMotion, CoupledEquations, CoupledEquations>? Mover { private get; init; }

    public IEnumerable<Equation> All => Pressure is null ? [.. Advected, momentum] : [.. Advected, momentum, Pressure];

    public SolverWork Work => All.Aggregate(default(SolverWork), (sum, equation) => sum + equation.Work);

    /// <summary>A snapshot with a field for each equation.</summary>
    public Snapshot Snapshot(double time, Func<Equation, Field> field, CompositionFields compositions) =>
        new(
            time,
            All.Select(equation => equation.Unknown),
            name => field(All.Single(equation => equation.Unknown == name)),
            compositions,
            domain
        );

    /// <summary>
    /// The fields of another model or mesh as a start for this one. Those that it lacks are the initial ones.
    /// </summary>
    public Snapshot Adopt(Snapshot other, double time, CompositionFields compositions) =>
        Snapshot(
            time,
            equation =>
                other.Names.Contains(equation.Unknown) ? equation.Adopt(other[equation.Unknown]) : equation.Initial(),
            compositions
        );

    /// <summary>The material in a snapshot, which shares what it can with the last one's.</summary>
    public MaterialTable Tabulate(Snapshot snapshot) =>
        latest = latest?.For(snapshot) ?? new MaterialTable(laws, Layer, snapshot);

    /// <summary>The equations that have something to solve in a state, the flow first.</summary>
    public Equation[] ActiveIn(Snapshot state) =>
        [momentum, .. All.Except([momentum, .. Advected]), .. Advected.Where(equation => !equation.IsIdle(state))];

    /// <summary>These equations where a mesh has moved, or themselves for null.</summary>
    public CoupledEquations MovedTo(MeshMotion? motion) =>
        motion is null || motion == Layer.Motion ? this : Mover!(motion, this);

    /// <summary>A state whose spaces are numbered like these, as before a mesh moved, with the same coefficients.</summary>
    public Snapshot OnSameNodes(Snapshot state) =>
        Snapshot(state.Time, equation => state[equation.Unknown].In(equation.Space), state.Compositions)
            .Restrained(state.Drag, state.OnSurface);

    /// <summary>The same equations and factors under other laws.</summary>
    public CoupledEquations Under(MaterialLaws other) => new(domain, other, momentum, heat);

    /// <summary>
    /// The coefficients of a state whose spaces are numbered like these, with the fixed values of these equations.
    /// </summary>
    public Snapshot Recast(Snapshot other)
    {
        var state = OnSameNodes(other);
        foreach (var equation in All)
            state = state.With(equation.Unknown, equation.Constrain(Tabulate(state)));
        return state;
    }

    public void Dispose()
    {
        foreach (var equation in All)
            equation.Dispose();
    }
}
