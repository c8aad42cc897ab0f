namespace Geodynamics;

/// <summary>A model's equations on one mesh: that of the flow, and those of the fields that the flow carries.</summary>
internal sealed class CoupledEquations(
    Layer layer,
    FlowDomain domain,
    MaterialLaws laws,
    MomentumEquation momentum,
    HeatEquation heat
) : IDisposable
{
    private MaterialTable? latest;

    public Layer Layer => layer;

    public FlowDomain Domain => domain;

    public MaterialLaws Laws => laws;

    public MomentumEquation Momentum => momentum;

    public HeatEquation Heat => heat;

    /// <summary>The equations that have a time derivative, in the order in which they are solved.</summary>
    public IReadOnlyList<Equation> Carried { get; } = [heat];

    public IEnumerable<Equation> All => Carried.Append(momentum);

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
        latest = latest?.For(snapshot) ?? new MaterialTable(laws, layer, snapshot);

    public void Dispose()
    {
        foreach (var equation in All)
            equation.Dispose();
    }
}
