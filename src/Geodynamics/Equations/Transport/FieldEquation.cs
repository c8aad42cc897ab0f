namespace Geodynamics;

/// <summary>The transport equation of one of the user's fields.</summary>
/// <param name="own">The user's description.</param>
/// <param name="form">The form without its terms.</param>
/// <param name="surface">The name of a free surface, through which nothing enters, or null for none.</param>
/// <param name="linearSolver">The solver.</param>
/// <param name="unmoved">The same equation before its mesh moved.</param>
internal sealed class FieldEquation(
    TransportedField own,
    TransportForm form,
    string? surface,
    LinearSolver linearSolver,
    FieldEquation? unmoved
) : TransportEquation(form.Boundary.Name.Key, form, linearSolver, unmoved)
{
    // The step of the difference that gives a source's slope, as a share of the field.
    private const double Nudge = 1e-6;

    /// <summary>The range within which each step must end, if there is one.</summary>
    public Interval? Bounds { get; } = own.Bounds is var (lowest, highest) ? new Interval(lowest, highest) : null;

    private OpenBoundary Open => field ??= new OpenBoundary([.. OpenFacets()], own.InitialValue);

    public override Field Initial() => Adopt(Field.Interpolate(Space, point => own.InitialValue(point.Position)));

    /// <summary>A uniform field may still react, so its size counts too.</summary>
    public override double Scale(Field field) => field.LargestMagnitude > 0 ? field.Magnitude() : 0;

    /// <summary>A field that does not diffuse feels a boundary only where the flow enters.</summary>
    public override void RequireAnchor(MaterialTable table)
    {
        var bare = BareFormAt(table);
        if (bare.Decay is { } decay && Space.Mesh.AtCentroids(decay).Max() > 0)
            return;

        if (bare.Open is null)
            Boundary.RequireAnchor();
        else if (!HasInflow(table.Velocity))
            throw new ArgumentException(
                $"A steady state of {Unknown.Noun}, which does not diffuse, needs a flow that enters the mesh, or a "
                    + "source that falls as the field rises. Otherwise it depends on its start, so evolve it."
            );
    }

    /// <summary>
    /// Bounds may only take away the wiggles of the mesh. A boundary or a source that drives the field across one would
    /// have its effect moved elsewhere in silence.
    /// </summary>
    /// <param name="table">The solved state, before its bounds are enforced.</param>
    /// <param name="duration">The length of the step.</param>
    /// <param name="accuracy">The share of the field that is negligible.</param>
    public void RequireBoundsToHold(MaterialTable table, double duration, double accuracy)
    {
        var (bounds, solved) = (Bounds!.Value, table.Fields[Unknown]);
        var negligible = accuracy * solved.Magnitude();
        if (Boundary.Values.Any(value => bounds.Excess(value) > negligible))
            throw Crossed("a value on its boundary lies");

        foreach (var (bound, sign) in new[] { (bounds.Low, -1), (bounds.High, 1) })
        {
            var isBeyond = Array.ConvertAll(solved.Values, value => sign * (value - bound) > negligible);
            if (!isBeyond.Contains(true))
                continue;
            if (Boundary.WithFlux(sign).Any(facet => Space.FacetDofs(facet).All(dof => isBeyond[dof])))
                throw Crossed("a flux through its boundary drives it");
            if (LawsIn(table).Source is not { } source)
                continue;

            var atBound = table.At(table.Time, table.Fields.With(Unknown, Field.Zero(Space).Shifted(bound)));
            var capacity = BareFormAt(table).Capacity;
            var gains = Space.Mesh.AtCentroids(point =>
                sign * (solved.Value(point) - bound) > negligible
                    ? sign * duration * atBound.Evaluate(source, point) / capacity(point)
                    : 0
            );
            if (gains.Max() > negligible)
                throw Crossed("its source drives it");
        }

        ArgumentException Crossed(string cause) =>
            new(
                Invariant($"The Bounds of {Unknown.Noun} must hold for its exact solution, but at time {table.Time} ")
                    + $"{cause} beyond them."
            );
    }

    /// <summary>A field that does not diffuse somewhere would keep every wiggle, so it is always stabilised.</summary>
    protected override TransportForm InMaterial(TransportForm bare, MaterialTable table)
    {
        var laws = LawsIn(table);
        var diffuses = !table.Column(laws.Conductivity, QuadratureDegree)!.Values.Contains(0);
        return bare with
        {
            Capacity = point => laws.Capacity is { } capacity ? table.Evaluate(capacity, point) : 1,
            Conductivity = point => table.Evaluate(laws.Conductivity, point),
            Decay = laws.Source is { } source ? DecayOf(source, table) : null,
            IsStabilised = bare.IsStabilised || !diffuses,
            Open = diffuses ? null : Open,
        };
    }

    protected override TransportTerm?[] Terms(MaterialTable table) =>
        [
            new Conduction(table.Column(LawsIn(table).Conductivity, QuadratureDegree)),
            new Advection(table.Velocity, heatCapacity: table.Column(LawsIn(table).Capacity, QuadratureDegree)),
            Source.Of(table.Column(LawsIn(table).Source, QuadratureDegree)),
        ];

    protected override (double Conductivity, double Capacity) Totals(MaterialTable table) =>
        table.TotalsOf(LawsIn(table));

    private FieldLaws LawsIn(MaterialTable table) => table.Laws.Of(Unknown);

    /// <summary>The difference looks towards the middle of the field's range, beyond which a law need not be defined.</summary>
    private Func<MeshPoint, double> DecayOf(MaterialProperty source, MaterialTable table)
    {
        var (name, field) = (Unknown, table.Fields[Unknown]);
        var (step, middle) = (Nudge * field.Magnitude(), (field.Minimum + field.Maximum) / 2);
        var above = new Lazy<MaterialTable>(() => table.Nudged(Input.Value, name, step));
        var below = new Lazy<MaterialTable>(() => table.Nudged(Input.Value, name, -step));
        return point =>
        {
            var (other, distance) = field.Value(point) > middle ? (below, -step) : (above, step);
            return Math.Max(0, (table.Evaluate(source, point) - other.Value.Evaluate(source, point)) / distance);
        };
    }

    private IEnumerable<int> OpenFacets() =>
        Space
            .Mesh.OuterFacets.Except(surface is null ? [] : Space.Mesh.BoundaryFacets(surface))
            .Where(facet => !Boundary.HasConditionOn(facet));

    private bool HasInflow(VectorField velocity)
    {
        var (mesh, degree) = (Space.Mesh, QuadratureDegree);
        var entering = mesh.Integrate(mesh.OuterFacets, degree, facet =>
            Math.Max(0, -velocity.Value(facet.Here).Dot(facet.Normal))
        );
        var passing = mesh.Integrate(mesh.OuterFacets, degree, facet => velocity.Value(facet.Here).Length);
        return entering > FieldMeasures.RoundOffRange * passing;
    }
}
