namespace Geodynamics;

/// <summary>
/// The weak form of a transported field T, such as the temperature, with its boundary conditions:
/// ∫ k ∇T·∇s + (capacity · DT/Dt + reaction · T − source) s = ∫ flux · s along the boundary. Immutable.
/// </summary>
/// <param name="Boundary">The conditions, and the space.</param>
/// <param name="QuadratureDegree">That of the terms' columns.</param>
internal sealed record TransportForm(TransportBoundary Boundary, int QuadratureDegree)
{
    private const JetParts Low = JetParts.Value | JetParts.Gradient;

    public bool IsStabilised { get; init; }

    public Section Section { get; init; }

    /// <summary>
    /// Whether it has the terms that exchange through the boundary. Without them, its residual is what is exchanged.
    /// </summary>
    public bool Exchanges { get; init; } = true;

    /// <summary>Whether trial and test functions have changed places. Such a form has no load.</summary>
    public bool IsTransposed { get; init; }

    /// <summary>The flow that enters at an inlet. By default there is none.</summary>
    public VectorField? Velocity { get; init; }

    /// <summary>ρ c at any point, for the boundary terms and the diagnostics.</summary>
    public Func<MeshPoint, double> Capacity { get; init; } = _ => 1;

    public Func<MeshPoint, double> Conductivity { get; init; } = _ => 1;

    /// <summary>How fast the source falls as the field rises, which only a matrix holds. Null for not at all.</summary>
    public Func<MeshPoint, double>? Decay { get; init; }

    /// <summary>Where a field that does not diffuse may enter without a condition. Null for one that diffuses.</summary>
    public OpenBoundary? Open { get; init; }

    /// <summary>The facets whose flux depends on the field, in rising order.</summary>
    public int[] Exchanging => Open is null ? Boundary.Exchanging : [.. Boundary.Exchanging.Union(Open.Facets).Order()];

    public TransportTerm[] Terms { get; private init; } = [];

    private BatchFill<BatchPoint, TransportCoefficients> Sum { get; init; } = TransportCoefficients.SumOf([]);

    /// <summary>Whether any term makes the field or takes it.</summary>
    public bool HasSources => Terms.Any(term => term.IsSource);

    public FunctionSpace Space => Boundary.Space;

    /// <summary>What is exact on straight cells, for a velocity of the given degree.</summary>
    public static int ExactQuadrature(int degree, int velocityDegree) => 2 * degree + Math.Max(0, velocityDegree - 1);

    /// <summary>This form with the terms that are not null.</summary>
    public TransportForm Of(params IEnumerable<TransportTerm?> terms)
    {
        TransportTerm[] own = [.. terms.OfType<TransportTerm>()];
        return this with { Terms = own, Sum = TransportCoefficients.SumOf(own) };
    }

    public Form ToForm()
    {
        var cells = new CellOperator
        {
            Trial = IsStabilised && !IsTransposed ? Low | JetParts.Hessian : Low,
            Test = IsStabilised && IsTransposed ? Low | JetParts.Hessian : Low,
            Flux = IsTransposed ? TransposedFlux : Flux,
            Loaded = IsStabilised ? Low : JetParts.Value,
            Load = IsTransposed || !Terms.Any(term => term.IsSource || term is Storage) ? null : Load,
        };
        return new Form
        {
            QuadratureDegree = QuadratureDegree,
            Cells = cells.Integrand,
            BoundaryFacets = Boundary.IsFixedOrInsulated && Open is null ? null : OnBoundary,
        };
    }

    /// <summary>The sum of the terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly TransportCoefficients At(BatchPoint point) => ref point.Read(Sum);

    /// <summary>The weight of a gradient in the norm of errors: the conductivity, or 1 where that may vanish.</summary>
    public double Stiffness(MeshPoint point) => Open is null ? Conductivity(point) : 1;

    /// <summary>What turns an area into a volume.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(MeshPoint point) => Section.Weight(point);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Weight(BatchPoint point) => Section == Section.Plane ? 1 : Section.Weight(point.Position);

    /// <summary>What multiplies a test function and its gradient, in the residual of a temperature.</summary>
    public LaneJet Residual(BatchPoint point, Field temperature)
    {
        LaneJet flux = default,
            load = default;
        Flux(point, point.Jet(temperature, IsStabilised ? Low | JetParts.Hessian : Low), ref flux);
        Load(point, ref load);
        return new LaneJet { Value = load.Value - flux.Value, Gradient = load.Gradient - flux.Gradient };
    }

    /// <summary>The inward flux on the boundary is Flux − Exchange · T.</summary>
    public (double Flux, double Exchange) Law(FacetPoint facet) =>
        Open?.Facets.Contains(facet.Facet) == true ? Open.Law(facet, this) : Boundary.Law(facet, this);

    public Lanes Laplacian(BatchPoint point, in LaneJet jet) =>
        jet.XX + jet.YY + (Section == Section.Plane ? 0 : jet.Gradient.Dot(Section.Curvature(point.Position)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flux(BatchPoint point, in LaneJet temperature, ref LaneJet flux)
    {
        ref readonly var sum = ref At(point);
        var weight = Weight(point);
        flux.Value = weight * (sum.Capacity * sum.Velocity.Dot(temperature.Gradient) + sum.OnValue * temperature.Value);
        flux.Gradient = weight * sum.Conductivity * temperature.Gradient;
        if (IsStabilised)
            Stabilise(point, temperature, ref flux);
    }

    // Inlined, a rare term would slow the usual ones.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Stabilise(BatchPoint point, in LaneJet temperature, ref LaneJet flux)
    {
        ref readonly var sum = ref At(point);
        var strongForm = flux.Value - Weight(point) * sum.Conductivity * Laplacian(point, temperature);
        flux.Gradient += strongForm * Upwind(point, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(BatchPoint point, ref LaneJet load)
    {
        ref readonly var sum = ref At(point);
        load.Value = Weight(point) * (sum.Capacity * sum.Past + sum.Source);
        if (IsStabilised)
            load.Gradient = load.Value * Upwind(point, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransposedFlux(BatchPoint point, in LaneJet test, ref LaneJet flux)
    {
        ref readonly var sum = ref At(point);
        var weight = Weight(point);
        var upwind = IsStabilised ? weight * Upwind(point, sum).Dot(test.Gradient) : 0;
        var onTransport = weight * test.Value + upwind;
        var onLaplacian = -sum.Conductivity * upwind;
        var byCurvature = Section == Section.Plane ? default : onLaplacian * Section.Curvature(point.Position);
        flux.Value = onTransport * sum.OnValue;
        flux.Gradient =
            onTransport * sum.Capacity * sum.Velocity + weight * sum.Conductivity * test.Gradient + byCurvature;
        flux.XX = flux.YY = onLaplacian;
    }

    private void OnBoundary(FacetPoint facet, LocalSystem local)
    {
        if (!Exchanges && Boundary.IsHeld(facet.Facet))
            return;
        var (flux, exchange) = Law(facet);
        local.AddLoad(IsTransposed ? 0 : Weight(facet.Here) * flux, facet.Here.Value);
        if (exchange != 0)
            local.Add(Weight(facet.Here) * exchange, facet.Here.Value, facet.Here.Value);
    }

    /// <summary>
    /// The velocity times the parameter of streamline upwinding (SUPG; Brooks and Hughes, 1982). It is zero where the
    /// nodes resolve the flow.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private LaneVector Upwind(BatchPoint point, in TransportCoefficients sum)
    {
        var speed = Lanes.Sqrt(sum.Velocity.Dot(sum.Velocity));
        var spacing = Lanes.Sqrt(2 * point.CellArea) / Space.Degree;
        var (advection, diffusion) = (sum.Capacity * speed * spacing, 2 * sum.Conductivity);
        var rates = new LaneVector(2 * speed / spacing, sum.Storage);
        var parameter = (1 - diffusion / advection) / Lanes.Sqrt(rates.Dot(rates));
        return Lanes.IfPositive(advection - diffusion, parameter, 0) * sum.Velocity;
    }
}
