namespace Geodynamics;

/// <summary>The condition of a transported field on each facet, at one time. Immutable.</summary>
internal sealed class TransportBoundary
{
    // An inlet exchanges with its value so readily that it holds it as a fixed value would: this many times
    // what the mesh conducts, for a Péclet number of 1. The exchange grows with the square of that number, up to a
    // limit, so it moves smoothly with the inlet, and ignores the creep of a stiff lid.
    private const double InflowStiffness = 1e4;
    private const double LargestInflowStiffness = 1e6;

    private readonly Dictionary<int, FieldCondition> conditions = [];
    private readonly IReadOnlyList<FieldCondition> given;
    private readonly Func<string, double>? numbers;

    // The scalars that the conditions have read.
    private readonly List<(string Name, double Value)> followed = [];

    /// <summary>The conditions at a time, for the values that the model's scalars have by their names.</summary>
    public TransportBoundary(
        FieldName name,
        FunctionSpace space,
        IReadOnlyList<FieldCondition> given,
        double time,
        Func<string, double>? numbers = null
    )
    {
        this.given = given;
        this.numbers = numbers;
        Name = name;
        Space = space;
        Time = time;
        Constraints = new Constraints(space);
        foreach (var condition in given)
            Impose(condition.At(time, numbers is null ? null : Follow));
        Exchanging =
        [
            .. conditions
                .Keys.Where(facet => conditions[facet].Kind is ConditionKind.Transfer or ConditionKind.Inflow)
                .Order(),
        ];
    }

    public FieldName Name { get; }

    public FunctionSpace Space { get; }

    /// <summary>Whether any condition follows one of the model's scalars.</summary>
    public bool FollowsScalars => followed.Count > 0;

    public double Time { get; }

    public Constraints Constraints { get; }

    /// <summary>
    /// Whether an exchange aims at the field that interpolates the given one at the nodes. Otherwise it aims at the
    /// best fit, which overshoots where the mesh does not resolve that.
    /// </summary>
    public bool Interpolates { get; init; }

    /// <summary>The facets whose flux depends on the field, in rising order.</summary>
    public int[] Exchanging { get; }

    /// <summary>The facets for which <see cref="IsHeld"/> holds, in rising order.</summary>
    public IEnumerable<int> Held => conditions.Keys.Where(IsHeld).Order();

    public IEnumerable<int> FixedDofs =>
        conditions
            .Where(entry => entry.Value.Kind == ConditionKind.Fixed)
            .SelectMany(entry => Space.FacetDofs(entry.Key));

    public bool ChangesInTime => given.Any(condition => condition.ChangesInTime);

    /// <summary>
    /// Whether every piece of the mesh is given a value somewhere, without which no steady state is determined.
    /// </summary>
    public bool IsAnchored => Anchors(condition => condition.Kind != ConditionKind.Flux);

    /// <summary>The same without a flow.</summary>
    public bool IsAnchoredAtRest =>
        Anchors(condition => condition.Kind is ConditionKind.Fixed or ConditionKind.Transfer);

    /// <summary>Whether no condition adds a term to the weak form.</summary>
    public bool IsFixedOrInsulated => conditions.Values.All(condition => condition.Kind == ConditionKind.Fixed);

    /// <summary>The values that are given at the nodes.</summary>
    public IEnumerable<double> Values =>
        from entry in conditions
        where entry.Value.Kind != ConditionKind.Flux
        from dof in Space.FacetDofs(entry.Key)
        select entry.Value.At(Space.DofPositions[dof], Name);

    /// <summary>The facets through which the field is pushed in, for the sign +1, or drawn out. A flux need not be finite at their ends.</summary>
    public IEnumerable<int> WithFlux(int sign) =>
        from entry in conditions
        where entry.Value.Kind == ConditionKind.Flux
        where
            Space
                .FacetDofs(entry.Key)
                .Skip(1)
                .SkipLast(1)
                .Any(dof => sign * entry.Value.At(Space.DofPositions[dof], Name) > 0)
        select entry.Key;

    /// <summary>For each condition that changes, its values and its coefficients of transfer at any time.</summary>
    public IEnumerable<Func<double, double[]>> Forcing()
    {
        foreach (var condition in given.Where(condition => condition.ChangesInTime))
        {
            yield return time => Sample(condition.At(time, numbers), (then, position) => then.At(position, Name));
            if (condition.At(Time, numbers).Kind == ConditionKind.Transfer)
                yield return time =>
                    Sample(condition.At(time, numbers), (then, position) => then.Coefficient(position, Name));
        }

        double[] Sample(FieldCondition then, Func<FieldCondition, Vector2D, double> value) =>
            Space.Mesh.Sample([.. Space.Mesh.BoundaryFacets(then.Boundary).Order()], degree: 2, facet =>
                value(then, facet.Position)
            );
    }

    private Field AtNodes => field ??= Interpolate();

    public void RequireAnchor()
    {
        if (!IsAnchored)
            throw new ArgumentException(
                Name.IsOwn
                    ? $"A steady state of {Name.Noun} needs a given value on some boundary of each piece of the mesh, "
                        + "or a source that falls as the field rises. Otherwise it depends on its start, so evolve it. "
                        + "One that starts from 0 may need its Scale."
                    : "A steady temperature needs a fixed value on some boundary of each piece of the mesh."
            );
    }

    public ConditionKind? KindOn(int facet) => conditions.GetValueOrDefault(facet)?.Kind;

    /// <summary>The conditions at the time and for the scalars of a state.</summary>
    public TransportBoundary In(Snapshot state)
    {
        var time = state.Time;
        if (
            (time == Time || !ChangesInTime)
            && (!FollowsScalars || followed.TrueForAll(old => state.ScalarNamed(old.Name) == old.Value))
        )
            return this;
        var later = new TransportBoundary(Name, Space, given, time, state.ScalarNamed) { Interpolates = Interpolates };
        return
            later.conditions.Count == conditions.Count
            && conditions.All(entry => later.conditions.GetValueOrDefault(entry.Key)?.Kind == entry.Value.Kind)
            ? later
            : throw new ArgumentException(
                Invariant(
                    $"A {(Name.IsOwn ? "field's" : "thermal")} condition may change its values, but at time {time} one has changed its "
                ) + "kind or its name. Go on with another model for that."
            );
    }

    /// <summary>
    /// Whether the field is held, firmly or not, so that the flux is best taken from the equation.
    /// </summary>
    public bool IsHeld(int facet) => conditions.GetValueOrDefault(facet)?.Kind is not (null or ConditionKind.Flux);

    /// <summary>The inward flux is Flux − Exchange · T. An inlet is insulated unless the form has a flow.</summary>
    public (double Flux, double Exchange) Law(FacetPoint facet, TransportForm form)
    {
        if (conditions.GetValueOrDefault(facet.Facet) is not { Kind: not ConditionKind.Fixed } condition)
            return default;
        if (Name.IsOwn && condition.Kind != ConditionKind.Inflow)
            RequireDiffusionToMatter(facet, form, condition);
        if (condition.Kind == ConditionKind.Flux)
            return (condition.At(facet.Position, Name), 0);
        var exchange =
            condition.Kind == ConditionKind.Transfer
                ? condition.Coefficient(facet.Position, Name)
                : InflowExchange(facet, form);
        return exchange == 0
            ? default
            : (exchange * (Interpolates ? AtNodes.Value(facet.Here) : condition.At(facet.Position, Name)), exchange);
    }

    /// <summary>The nodes that a fixed value holds, or an exchange that is stronger than what their cell conducts.</summary>
    public IEnumerable<int> HeldDofs(TransportForm form)
    {
        var isStrong = Space.Mesh.Sample(Exchanging, degree: 1, facet =>
            Law(facet, form).Exchange > Conductance(facet, form)
        );
        return FixedDofs.Concat(
            Exchanging.Where((_, index) => isStrong[index]).SelectMany(facet => Space.FacetDofs(facet))
        );
    }

    /// <summary>The heat that the cell behind a facet conducts through a unit of its length, for a unit of temperature.</summary>
    public double Conductance(FacetPoint facet, TransportForm form) =>
        Space.Degree * form.Conductivity(facet.Here) * facet.Length / facet.Here.CellArea;

    /// <summary>The given values at the nodes. A fixed one wins at a corner.</summary>
    private Field Interpolate()
    {
        var values = new double[Space.DofCount];
        foreach (var facet in Held.OrderBy(facet => conditions[facet].Kind == ConditionKind.Fixed))
        {
            foreach (var dof in Space.FacetDofs(facet))
                values[dof] = conditions[facet].At(Space.DofPositions[dof], Name);
        }

        return new Field(values, Space);
    }

    /// <summary>A flux fixes only a gradient, which a fast inflow magnifies exponentially.</summary>
    private void RequireDiffusionToMatter(FacetPoint facet, TransportForm form, FieldCondition condition)
    {
        var inflow = -(form.Velocity?.Value(facet.Here).Dot(facet.Normal) ?? 0) * form.Capacity(facet.Here);
        if (Conductance(facet, form) is not (> 0 and var conductance) || inflow <= conductance)
            return;
        var isSwamped =
            condition.Kind == ConditionKind.Flux
                ? condition.At(facet.Position, Name) != 0
                : condition.Coefficient(facet.Position, Name) is > 0 and var exchange && exchange < inflow;
        if (isSwamped)
            throw new ArgumentException(
                $"At {facet.Position}, the flow enters '{condition.Boundary}' faster than {Name.Noun} diffuses, so a flux "
                    + "does not say what it brings in. Give an Inflow there."
            );
    }

    private double InflowExchange(FacetPoint facet, TransportForm form)
    {
        var conductance = form.Conductivity(facet.Here) / Math.Sqrt(Space.Mesh.Area);
        var outward = form.Velocity?.Value(facet.Here).Dot(facet.Normal) ?? 0;
        var inflow = outward < 0 ? -outward * form.Capacity(facet.Here) : 0;
        return inflow == 0 ? 0 : inflow * Math.Min(InflowStiffness * inflow / conductance, LargestInflowStiffness);
    }

    private double Follow(string scalar)
    {
        followed.Add((scalar, numbers!(scalar)));
        return followed[^1].Value;
    }

    private bool Anchors(Func<FieldCondition, bool> holds)
    {
        var mesh = Space.Mesh;
        var pieces = conditions
            .Where(entry => holds(entry.Value))
            .Select(entry => mesh.CellPieces[mesh.Facets[entry.Key].Here.Cell]);
        return pieces.Distinct().Count() > mesh.CellPieces.Max();
    }

    private void Impose(FieldCondition condition)
    {
        foreach (var facet in Space.Mesh.BoundaryFacets(condition.Boundary))
        {
            if (!Space.Mesh.Facets[facet].IsBoundary && condition.Kind != ConditionKind.Fixed)
                throw new ArgumentException(
                    $"'{condition.Boundary}' cannot have a {(Name.IsOwn ? "" : "heat ")}flux: it lies inside the mesh, or on a periodic seam."
                );
            if (!conditions.TryAdd(facet, condition))
                throw new ArgumentException(
                    $"The boundary '{condition.Boundary}' has two {(Name.IsOwn ? $"conditions for {Name.Noun}" : "thermal conditions")}; "
                        + $"the other is on '{conditions[facet].Boundary}'."
                );
        }
        if (condition.Kind == ConditionKind.Fixed)
            Constraints.Fix(condition.Boundary, position => condition.At(position, Name));
    }
}
