namespace Geodynamics;

/// <summary>A model's equations on one mesh: those of the flow, of the fields that it advects, and of any scalars.</summary>
internal sealed class CoupledEquations(
    FlowDomain domain,
    MaterialLaws laws,
    MomentumEquation momentum,
    HeatEquation heat,
    FieldEquation[] fields,
    ScalarLaws? scalars
) : IDisposable
{
    private MaterialTable? latest;

    public Layer Layer => domain.Layer;

    public FlowDomain Domain => domain;

    public MaterialLaws Laws => laws;

    public MomentumEquation Momentum => momentum;

    public HeatEquation Heat => heat;

    /// <summary>Those of the user's fields.</summary>
    public FieldEquation[] Fields => fields;

    /// <summary>Those of the temperature and the user's fields, in the order in which they are corrected.</summary>
    public TransportEquation[] Advected { get; } = [heat, .. fields];

    /// <summary>That of the unknowns that are one number each, if there are any.</summary>
    public ScalarEquation? Scalars => scalars is null ? null : field ??= new ScalarEquation(scalars, this);

    /// <summary>Whether the temperature is all that changes in time, and buoyancy all that drives the flow.</summary>
    public bool IsThermal => fields.Length == 0 && scalars is null && laws.Force is null;

    /// <summary>Whether the advected fields may drive the flow.</summary>
    public bool IsBuoyant => domain.Kinematic is null && (laws.ExcessDensity is not null || laws.Force is not null);

    /// <summary>That of the full pressure, if laws read it.</summary>
    public PressureEquation? Pressure { get; init; }

    /// <summary>How far the flow is iterated, if the model says or needs that.</summary>
    public FlowConvergence? Convergence { get; init; }

    /// <summary>Makes the same equations on a moved mesh, which share the analysis and the factors of these.</summary>
    public Func<MeshMotion, CoupledEquations, CoupledEquations>? Mover { private get; init; }

    public IEnumerable<Equation> All =>
        field ??= [.. Advected, momentum, .. new Equation?[] { Pressure, Scalars }.OfType<Equation>()];

    public SolverWork Work => All.Aggregate(default(SolverWork), (sum, equation) => sum + equation.Work);

    public Equation this[FieldName name] => All.First(equation => equation.Unknown == name);

    /// <summary>A snapshot with a field for each equation.</summary>
    public Snapshot Snapshot(double time, Func<Equation, Field> field, CompositionFields compositions) =>
        new(time, All.Select(equation => equation.Unknown), name => field(this[name]), compositions, domain);

    /// <summary>
    /// The fields of another model or mesh as a start for this one. Those that it lacks are the initial ones.
    /// </summary>
    public Snapshot Adopt(Snapshot other, double time, CompositionFields compositions)
    {
        var state = Snapshot(time, equation => equation.Adopt(other), compositions);
        return scalars is null ? state : Recast(state);
    }

    /// <summary>The material in a snapshot, which shares what it can with the last one's.</summary>
    public MaterialTable Tabulate(Snapshot snapshot) =>
        latest = latest?.For(snapshot) ?? new MaterialTable(laws, Layer, snapshot);

    /// <summary>The equations that have something to solve in a state, the flow first and the scalars last.</summary>
    public Equation[] ActiveIn(Snapshot state) => Scalars is null ? FieldsIn(state) : [.. FieldsIn(state), Scalars];

    /// <summary>The same without the scalars.</summary>
    public Equation[] FieldsIn(Snapshot state) =>
        Pressure is null ? [momentum, .. AdvectedIn(state)] : [momentum, Pressure, .. AdvectedIn(state)];

    /// <summary>Those of them that the flow advects.</summary>
    public TransportEquation[] AdvectedIn(Snapshot state) =>
        Array.FindAll(Advected, equation => !equation.IsIdle(state));

    /// <summary>Those of them that make up a mode, which the flow only follows.</summary>
    public Equation[] EvolvingIn(Snapshot state) =>
        Scalars is not null ? [.. AdvectedIn(state), Scalars] : [.. AdvectedIn(state)];

    /// <summary>The size of a state's flow, solved or prescribed, as a speed times the layer's thickness.</summary>
    public double FlowSize(Snapshot state) =>
        domain.Kinematic is { } prescribed
            ? Vectors.LargestMagnitude(prescribed.Samples(state.Time)) * Layer.Thickness
            : momentum.Size(state.Flow);

    public TransportEquation TransportOf(FieldName name) =>
        Array.Find(Advected, equation => equation.Unknown == name) ?? throw Geodynamics.Snapshot.NoField(name.Text);

    /// <summary>Refuses equations whose steady state would depend on where it starts.</summary>
    public void RequireAnchors(Snapshot state)
    {
        var table = Tabulate(state);
        foreach (var equation in AdvectedIn(state))
            equation.RequireAnchor(table);
        FieldExchange.RequireLoss([.. fields.Where(equation => !equation.IsAnchoredByBoundary(table))], table);
    }

    /// <summary>These equations where a mesh has moved, or themselves for null.</summary>
    public CoupledEquations MovedTo(MeshMotion? motion) =>
        motion is null || motion == Layer.Motion ? this : Mover!(motion, this);

    /// <summary>A state whose spaces are numbered like these, as before a mesh moved, with the same coefficients.</summary>
    public Snapshot OnSameNodes(Snapshot state) =>
        Snapshot(state.Time, equation => state[equation.Unknown].In(equation.Space), state.Compositions)
            .Restrained(state.Drag, state.OnSurface);

    /// <summary>The same equations and factors under other laws.</summary>
    public CoupledEquations Under(MaterialLaws other) => new(domain, other, momentum, heat, fields, scalars);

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
