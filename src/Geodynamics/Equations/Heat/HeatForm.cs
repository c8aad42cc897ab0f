namespace Geodynamics;

/// <summary>
/// The weak form of some heat terms, with their boundary conditions:
/// ∫ k ∇T·∇s + (capacity · DT/Dt + reaction · T − source) s = ∫ flux · s along the boundary. Immutable.
/// </summary>
/// <param name="Boundary">The conditions, and the space.</param>
/// <param name="QuadratureDegree">That of the terms' columns.</param>
internal sealed record HeatForm(ThermalBoundary Boundary, int QuadratureDegree)
{
    public bool IsStabilised { get; init; }

    public bool IsAxisymmetric { get; init; }

    /// <summary>
    /// Whether it has the terms that exchange heat. Without them, its residual is the heat exchanged.
    /// </summary>
    public bool Exchanges { get; init; } = true;

    /// <summary>Whether trial and test functions have changed places. Such a form has no load.</summary>
    public bool IsTransposed { get; init; }

    /// <summary>The flow that enters at an inlet. By default there is none.</summary>
    public VectorField? Velocity { get; init; }

    /// <summary>ρ c at any point, for the boundary terms and the diagnostics.</summary>
    public Func<MeshPoint, double> Capacity { get; init; } = _ => 1;

    public Func<MeshPoint, double> Conductivity { get; init; } = _ => 1;

    public HeatTerm[] Terms { get; private init; } = [];

    /// <summary>Whether any term makes heat or takes it.</summary>
    public bool HasSources => Terms.Any(term => term.IsSource);

    public FunctionSpace Space => Boundary.Space;

    /// <summary>What is exact on straight cells, for a velocity of the given degree.</summary>
    public static int ExactQuadrature(int degree, int velocityDegree) => 2 * degree + Math.Max(0, velocityDegree - 1);

    /// <summary>This form with the terms that are not null.</summary>
    public HeatForm Of(params IEnumerable<HeatTerm?> terms) => this with { Terms = [.. terms.OfType<HeatTerm>()] };

    public Form ToForm() =>
        new()
        {
            QuadratureDegree = QuadratureDegree,
            Cells = InCell,
            BoundaryFacets = OnBoundary,
        };

    /// <summary>What turns an area into a volume.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(MeshPoint point) => IsAxisymmetric ? double.Tau * point.X : 1;

    /// <summary>
    /// What multiplies a test function and its gradient at a point, in the residual of a temperature.
    /// </summary>
    public (double OnValue, Vector2D OnGradient) Integrand(MeshPoint point, Field temperature)
    {
        HeatCoefficients.Sum(Terms, point, out var sum);
        var gradient = temperature.Gradient(point);
        var excess = sum.Excess(temperature.Value(point), gradient);
        var flux = -sum.Conductivity * gradient;
        if (IsStabilised && StreamlineTime(sum, point.CellArea) is var time and > 0)
            flux += time * (excess + sum.Conductivity * Laplacian(temperature, point)) * sum.Velocity;
        return (Weight(point) * excess, Weight(point) * flux);
    }

    public double Laplacian(Field field, MeshPoint point) =>
        field.Hessian(point).Trace + (IsAxisymmetric ? field.Gradient(point).X / point.X : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(LocalSystem local, double coefficient, Shape trial, Shape test) =>
        local.Add(coefficient, IsTransposed ? test : trial, IsTransposed ? trial : test);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InCell(CellPoint point, LocalSystem local)
    {
        HeatCoefficients.Sum(Terms, point, out var sum);
        var weight = Weight(point);
        var advection = point.Gradient.Dot(sum.Capacity * sum.Velocity);
        var reaction = sum.Capacity * sum.Storage + sum.Reaction;
        var source = IsTransposed ? 0 : sum.Capacity * sum.Past + sum.Source;
        var transport = new ShapeVector(advection, point.Value).Dot((1, reaction));
        local.Add(weight * sum.Conductivity, point.Gradient, point.Gradient);
        Add(local, weight, transport, point.Value);
        if (source != 0)
            local.AddLoad(weight * source, point.Value);

        if (IsStabilised)
            Stabilise(point, local, sum, advection, transport, source);
    }

    // Inlined, a rare term would slow the usual ones.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Stabilise(
        CellPoint point,
        LocalSystem local,
        in HeatCoefficients sum,
        Shape advection,
        Shape transport,
        double source
    )
    {
        var time = StreamlineTime(sum, point.CellArea);
        if (time == 0)
            return;
        var upwind = Weight(point) * time / sum.Capacity;
        var laplacian = IsAxisymmetric ? point.Laplacian + point.Gradient.X / point.X : point.Laplacian;
        Add(local, upwind, transport - sum.Conductivity * laplacian, advection);
        local.AddLoad(upwind * source, advection);
    }

    private void OnBoundary(FacetPoint facet, LocalSystem local)
    {
        if (!Exchanges && Boundary.IsHeld(facet.Facet))
            return;
        var (flux, exchange) = Boundary.Law(facet, this);
        local.AddLoad(IsTransposed ? 0 : Weight(facet.Here) * flux, facet.Here.Value);
        if (exchange != 0)
            local.Add(Weight(facet.Here) * exchange, facet.Here.Value, facet.Here.Value);
    }

    /// <summary>
    /// The parameter of streamline upwinding (Brooks and Hughes, 1982). It is zero where the nodes resolve the flow.
    /// </summary>
    private double StreamlineTime(HeatCoefficients coefficients, double cellArea)
    {
        var speed = coefficients.Velocity.Length;
        var spacing = Math.Sqrt(2 * cellArea) / Space.Degree;
        var peclet = coefficients.Capacity * speed * spacing / (2 * coefficients.Conductivity);
        return peclet <= 1 ? 0 : (1 - 1 / peclet) / double.Hypot(2 * speed / spacing, coefficients.Storage);
    }
}
