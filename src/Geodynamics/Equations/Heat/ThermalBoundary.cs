namespace Geodynamics;

/// <summary>The thermal condition on each facet, at one time. Immutable.</summary>
internal sealed class ThermalBoundary
{
    // An inlet exchanges heat with its temperature so readily that it holds it as a fixed value would: this many times
    // what the mesh conducts, for a Péclet number of 1. The exchange grows with the square of that number, up to a
    // limit, so it moves smoothly with the inlet, and ignores the creep of a stiff lid.
    private const double InflowStiffness = 1e4;
    private const double LargestInflowStiffness = 1e6;

    private readonly Dictionary<int, ThermalCondition> conditions = [];
    private readonly IReadOnlyList<ThermalCondition> given;

    public ThermalBoundary(FunctionSpace space, IReadOnlyList<ThermalCondition> given, double time)
    {
        this.given = given;
        Space = space;
        Time = time;
        Constraints = new Constraints(space);
        foreach (var condition in given)
            Impose(condition.AtTime(time));
        Exchanging =
        [
            .. conditions
                .Keys.Where(facet => conditions[facet].Kind is ThermalKind.Transfer or ThermalKind.Inflow)
                .Order(),
        ];
    }

    public FunctionSpace Space { get; }

    public double Time { get; }

    public Constraints Constraints { get; }

    /// <summary>
    /// Whether an exchange aims at the temperature that interpolates the given one at the nodes. Otherwise it aims at the
    /// best fit, which overshoots where the mesh does not resolve that.
    /// </summary>
    public bool Interpolates { get; init; }

    /// <summary>The facets whose flux depends on the temperature, in rising order.</summary>
    public int[] Exchanging { get; }

    /// <summary>The facets for which <see cref="IsHeld"/> holds, in rising order.</summary>
    public IEnumerable<int> Held => conditions.Keys.Where(IsHeld).Order();

    public IEnumerable<int> FixedDofs =>
        conditions
            .Where(entry => entry.Value.Kind == ThermalKind.Fixed)
            .SelectMany(entry => Space.FacetDofs(entry.Key));

    public bool ChangesInTime => given.Any(condition => condition.ChangesInTime);

    /// <summary>
    /// Whether every piece of the mesh is given a temperature somewhere, without which no steady state is determined.
    /// </summary>
    public bool IsAnchored => Anchors(condition => condition.Kind != ThermalKind.Flux);

    /// <summary>The same without a flow.</summary>
    public bool IsAnchoredAtRest => Anchors(condition => condition.Kind is ThermalKind.Fixed or ThermalKind.Transfer);

    /// <summary>Whether no condition adds a term to the weak form.</summary>
    public bool IsFixedOrInsulated => conditions.Values.All(condition => condition.Kind == ThermalKind.Fixed);

    /// <summary>The temperatures that are given at the nodes.</summary>
    public IEnumerable<double> Temperatures =>
        from entry in conditions
        where entry.Value.Kind != ThermalKind.Flux
        from dof in Space.FacetDofs(entry.Key)
        select entry.Value.At(Space.DofPositions[dof]);

    /// <summary>The facets through which heat is pushed in, for the sign +1, or drawn out. A flux need not be finite at their ends.</summary>
    public IEnumerable<int> WithFlux(int sign) =>
        from entry in conditions
        where entry.Value.Kind == ThermalKind.Flux
        where
            Space
                .FacetDofs(entry.Key)
                .Skip(1)
                .SkipLast(1)
                .Any(dof => sign * entry.Value.At(Space.DofPositions[dof]) > 0)
        select entry.Key;

    /// <summary>For each condition that changes, its values and its coefficients of transfer at any time.</summary>
    public IEnumerable<Func<double, double[]>> Forcing()
    {
        foreach (var condition in given.Where(condition => condition.ChangesInTime))
        {
            yield return time => Sample(condition.AtTime(time), (then, position) => then.At(position));
            if (condition.AtTime(Time).Kind == ThermalKind.Transfer)
                yield return time => Sample(condition.AtTime(time), (then, position) => then.Coefficient(position));
        }

        double[] Sample(ThermalCondition then, Func<ThermalCondition, Vector2D, double> value) =>
            Space.Mesh.Sample([.. Space.Mesh.BoundaryFacets(then.Boundary).Order()], degree: 2, facet =>
                value(then, facet.Position)
            );
    }

    private Field AtNodes => field ??= Interpolate();

    public void RequireAnchor()
    {
        if (!IsAnchored)
            throw new ArgumentException(
                "A steady temperature needs a fixed value on some boundary of each piece of the mesh."
            );
    }

    public ThermalBoundary At(double time)
    {
        if (time == Time || !ChangesInTime)
            return this;
        var later = new ThermalBoundary(Space, given, time) { Interpolates = Interpolates };
        return
            later.conditions.Count == conditions.Count
            && conditions.All(entry => later.conditions.GetValueOrDefault(entry.Key)?.Kind == entry.Value.Kind)
            ? later
            : throw new ArgumentException(
                Invariant($"A thermal condition may change its values, but at time {time} one has changed its ")
                    + "kind or its name. Go on with another model for that."
            );
    }

    /// <summary>
    /// Whether the temperature is held, firmly or not, so that the flux is best taken from the equation.
    /// </summary>
    public bool IsHeld(int facet) => conditions.GetValueOrDefault(facet)?.Kind is not (null or ThermalKind.Flux);

    /// <summary>The inward flux is Flux − Exchange · T. An inlet is insulated unless the form has a flow.</summary>
    public (double Flux, double Exchange) Law(FacetPoint facet, HeatForm form)
    {
        if (conditions.GetValueOrDefault(facet.Facet) is not { Kind: not ThermalKind.Fixed } condition)
            return default;
        if (condition.Kind == ThermalKind.Flux)
            return (condition.At(facet.Position), 0);
        var exchange =
            condition.Kind == ThermalKind.Transfer
                ? condition.Coefficient(facet.Position)
                : InflowExchange(facet, form);
        return exchange == 0
            ? default
            : (exchange * (Interpolates ? AtNodes.Value(facet.Here) : condition.At(facet.Position)), exchange);
    }

    /// <summary>The nodes that a fixed value holds, or an exchange that is stronger than what their cell conducts.</summary>
    public IEnumerable<int> HeldDofs(HeatForm form)
    {
        var isStrong = Space.Mesh.Sample(Exchanging, degree: 1, facet =>
            Law(facet, form).Exchange > Conductance(facet, form)
        );
        return FixedDofs.Concat(
            Exchanging.Where((_, index) => isStrong[index]).SelectMany(facet => Space.FacetDofs(facet))
        );
    }

    /// <summary>The heat that the cell behind a facet conducts through a unit of its length, for a unit of temperature.</summary>
    public double Conductance(FacetPoint facet, HeatForm form) =>
        Space.Degree * form.Conductivity(facet.Here) * facet.Length / facet.Here.CellArea;

    /// <summary>The given temperatures at the nodes. A fixed one wins at a corner.</summary>
    private Field Interpolate()
    {
        var values = new double[Space.DofCount];
        foreach (var facet in Held.OrderBy(facet => conditions[facet].Kind == ThermalKind.Fixed))
        {
            foreach (var dof in Space.FacetDofs(facet))
                values[dof] = conditions[facet].At(Space.DofPositions[dof]);
        }

        return new Field(values, Space);
    }

    private double InflowExchange(FacetPoint facet, HeatForm form)
    {
        var conductance = form.Conductivity(facet.Here) / Math.Sqrt(Space.Mesh.Area);
        var outward = form.Velocity?.Value(facet.Here).Dot(facet.Normal) ?? 0;
        var inflow = outward < 0 ? -outward * form.Capacity(facet.Here) : 0;
        return inflow * Math.Min(InflowStiffness * inflow / conductance, LargestInflowStiffness);
    }

    private bool Anchors(Func<ThermalCondition, bool> holds)
    {
        var mesh = Space.Mesh;
        var pieces = conditions
            .Where(entry => holds(entry.Value))
            .Select(entry => mesh.CellPieces[mesh.Facets[entry.Key].Here.Cell]);
        return pieces.Distinct().Count() > mesh.CellPieces.Max();
    }

    private void Impose(ThermalCondition condition)
    {
        foreach (var facet in Space.Mesh.BoundaryFacets(condition.Boundary))
        {
            if (!Space.Mesh.Facets[facet].IsBoundary && condition.Kind != ThermalKind.Fixed)
                throw new ArgumentException(
                    $"'{condition.Boundary}' cannot have a heat flux: it lies inside the mesh, or on a periodic seam."
                );
            if (!conditions.TryAdd(facet, condition))
                throw new ArgumentException(
                    $"The boundary '{condition.Boundary}' has two thermal conditions; "
                        + $"the other is on '{conditions[facet].Boundary}'."
                );
        }
        if (condition.Kind == ThermalKind.Fixed)
            Constraints.Fix(condition.Boundary, condition.At);
    }
}
