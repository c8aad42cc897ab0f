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
    // The share of its size by which a field may overshoot where the mesh does not resolve it.
    private const double Wiggles = 0.25;

    /// <summary>The range within which each step must end, if there is one.</summary>
    public Interval? Bounds { get; } = own.Bounds is var (lowest, highest) ? new Interval(lowest, highest) : null;

    private OpenBoundary Open => field ??= new OpenBoundary([.. OpenFacets()], own.InitialValue);

    public override Field Initial() => Adopt(Field.Interpolate(Space, point => own.InitialValue(point.Position)));

    /// <summary>A composition that another model has on tracers goes on as this field, with the same content.</summary>
    public override Field Adopt(Snapshot other) =>
        other.Compositions.Own.FirstOrDefault(composition => composition.Name == own.Name) is { } carried
            ? Adopt(other.Compositions[carried].MeansAtVertices(FunctionSpace.Continuous(other.Layer.Mesh, 1)))
            : base.Adopt(other);

    public override MaterialProperty? SourceIn(MaterialTable table) => LawsIn(table).Source;

    /// <summary>Bounds would move all that another model has left beyond them to other places.</summary>
    public void RequireMostlyWithinBounds(Field field)
    {
        if (Bounds?.Excess(field) > Wiggles * field.LargestMagnitude)
            throw new ArgumentException(
                Invariant(
                    $"The state has {Unknown.Noun} from {field.Minimum:G4} to {field.Maximum:G4}, far beyond its Bounds."
                )
            );
    }

    /// <summary>A uniform field may still react, so its size counts too.</summary>
    public override double Scale(Field field) => field.LargestMagnitude > 0 ? field.Magnitude() : 0;

    /// <summary>A field that does not diffuse feels a boundary only where the flow enters.</summary>
    public bool IsAnchoredByBoundary(MaterialTable table) =>
        BareFormAt(table).Open is null ? Boundary.IsAnchored : HasInflow(table.Velocity);

    public override void RequireAnchor(MaterialTable table)
    {
        var bare = BareFormAt(table);
        if (IsAnchoredByBoundary(table) || (bare.Decay is { } decay && Space.Mesh.AtCentroids(decay).Max() > 0))
            return;
        if (bare.Open is null)
            Boundary.RequireAnchor();
        else
            throw new ArgumentException(
                $"A steady state of {Unknown.Noun}, which does not diffuse, needs a flow that enters the mesh, or a "
                    + "source that falls as the field rises. Otherwise it depends on its start, so evolve it. One that starts "
                    + "from 0 may need its Scale."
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
            Decay = DecayIn(table),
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

    private IEnumerable<int> OpenFacets() =>
        Space
            .Mesh.OuterFacets.Except(surface is null ? [] : Space.Mesh.BoundaryFacets(surface))
            .Where(facet => Boundary.KindOn(facet) is not (ConditionKind.Fixed or ConditionKind.Inflow));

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
