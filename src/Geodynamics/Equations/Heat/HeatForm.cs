namespace Geodynamics;

/// <summary>
/// Makes the weak form of any list of heat terms on one space, with its boundary conditions. Immutable.
/// </summary>
internal sealed class HeatForm
{
    private readonly Dictionary<int, ThermalCondition> conditions = [];
    private readonly bool isStabilised;

    /// <summary>The quadrature is exact on straight cells for a velocity of the given degree.</summary>
    public HeatForm(FunctionSpace space, IEnumerable<ThermalCondition> given, bool isStabilised, int velocityDegree)
    {
        this.isStabilised = isStabilised;
        Space = space;
        Constraints = new Constraints(space);
        QuadratureDegree = 2 * space.Degree + Math.Max(0, velocityDegree - 1);
        foreach (var condition in given)
            Impose(condition);
    }

    public FunctionSpace Space { get; }

    public Constraints Constraints { get; }

    public int QuadratureDegree { get; }

    /// <summary>
    /// Whether every piece of the mesh has a fixed temperature somewhere, without which no steady state is determined.
    /// </summary>
    public bool IsAnchored
    {
        get
        {
            var mesh = Space.Mesh;
            var anchoredPieces = conditions
                .Keys.Where(IsFixed)
                .Select(facet => mesh.CellPieces[mesh.Facets[facet].Here.Cell]);
            return anchoredPieces.Distinct().Count() > mesh.CellPieces.Max();
        }
    }

    public void RequireAnchor()
    {
        if (!IsAnchored)
            throw new ArgumentException(
                "A steady temperature needs a fixed value on some boundary of each piece of the mesh."
            );
    }

    /// <summary>
    /// ∫ k ∇T·∇s + (storage · T + u·∇T − source) s = ∫ flux · s along the boundary. A term that is null is left out.
    /// </summary>
    public Form Of(params IEnumerable<HeatTerm?> terms)
    {
        HeatTerm[] present = [.. terms.OfType<HeatTerm>()];
        return new Form
        {
            QuadratureDegree = QuadratureDegree,
            Cells = (point, local) => InCell(present, point, local),
            BoundaryFacets = OnBoundary,
        };
    }

    public bool IsFixed(int facet) => conditions.GetValueOrDefault(facet)?.IsFixed == true;

    /// <summary>The prescribed inward flux, which is zero on an insulated boundary.</summary>
    public double Inflow(FacetPoint facet) =>
        conditions.GetValueOrDefault(facet.Facet) is { IsFixed: false } condition ? condition.At(facet.Position) : 0;

    private void Impose(ThermalCondition condition)
    {
        foreach (var facet in Space.Mesh.BoundaryFacets(condition.Boundary))
        {
            if (!Space.Mesh.Facets[facet].IsBoundary && !condition.IsFixed)
                throw new ArgumentException(
                    $"'{condition.Boundary}' cannot have a heat flux: it lies inside the mesh, or on a periodic seam."
                );
            if (!conditions.TryAdd(facet, condition))
                throw new ArgumentException(
                    $"The boundary '{condition.Boundary}' has two thermal conditions; "
                        + $"the other is on '{conditions[facet].Boundary}'."
                );
        }

        if (condition.IsFixed)
            Constraints.Fix(condition.Boundary, condition.At);
    }

    private void InCell(HeatTerm[] terms, CellPoint point, LocalSystem local)
    {
        var sum = default(HeatCoefficients);
        foreach (var term in terms)
            term.AddTo(ref sum, point);
        var advection = point.Gradient.Dot(sum.Velocity);
        var transport = sum.Storage == 0 ? advection : advection + sum.Storage * point.Value;
        local.Add(sum.Conductivity, point.Gradient, point.Gradient);
        local.Add(1, transport, point.Value);
        if (sum.Source != 0)
            local.AddLoad(sum.Source, point.Value);
        if (isStabilised && StreamlineTime(sum, point.CellArea) is var time and > 0)
        {
            local.Add(time, transport - sum.Conductivity * point.Laplacian, advection);
            local.AddLoad(time * sum.Source, advection);
        }
    }

    private void OnBoundary(FacetPoint facet, LocalSystem local) => local.AddLoad(Inflow(facet), facet.Here.Value);

    /// <summary>
    /// The parameter of streamline upwinding (Brooks and Hughes, 1982). It is zero where the nodes resolve the flow.
    /// </summary>
    private double StreamlineTime(HeatCoefficients coefficients, double cellArea)
    {
        var speed = coefficients.Velocity.Length;
        var spacing = Math.Sqrt(2 * cellArea) / Space.Degree;
        var peclet = speed * spacing / (2 * coefficients.Conductivity);
        return peclet <= 1 ? 0 : (1 - 1 / peclet) / double.Hypot(2 * speed / spacing, coefficients.Storage);
    }
}
