namespace Geodynamics;

/// <summary>The heat equation on one space, with its boundary conditions. Immutable.</summary>
internal sealed class HeatEquation
{
    private readonly Dictionary<int, ThermalCondition> conditions = [];
    private readonly bool isStabilised;

    public HeatEquation(FunctionSpace space, IEnumerable<ThermalCondition> given, bool isStabilised)
    {
        (Space, Constraints, this.isStabilised) = (space, new(space), isStabilised);
        foreach (var condition in given)
        {
            foreach (var facet in space.Mesh.BoundaryFacets(condition.Boundary))
            {
                if (!space.Mesh.Facets[facet].IsBoundary && !condition.IsFixed)
                    throw new ArgumentException($"'{condition.Boundary}' cannot have a heat flux: it lies inside the mesh, or on a periodic seam.");
                if (!conditions.TryAdd(facet, condition))
                    throw new ArgumentException(
                        $"The boundary '{condition.Boundary}' has two thermal conditions; the other is on '{conditions[facet].Boundary}'.");
            }

            if (condition.IsFixed)
                Constraints.Fix(condition.Boundary, condition.Value);
        }
    }

    public FunctionSpace Space { get; }

    public Constraints Constraints { get; }

    /// <summary>Whether every piece of the mesh has a fixed temperature somewhere, without which no steady state is determined.</summary>
    public bool IsAnchored => conditions.Where(entry => entry.Value.IsFixed)
        .Select(entry => Space.Mesh.CellPieces[Space.Mesh.Facets[entry.Key].Here.Cell])
        .Distinct()
        .Count() > Space.Mesh.CellPieces.Max();

    public void RequireAnchor()
    {
        if (!IsAnchored)
            throw new ArgumentException("A steady temperature needs a fixed value on some boundary of each piece of the mesh.");
    }

    /// <summary>∫ ∇T·∇s + (storage · T + u·∇T − source) s = ∫ flux · s along the boundary, integrated exactly on straight cells.</summary>
    public Form CreateForm(HeatTerms terms) => new()
    {
        QuadratureDegree = Math.Max(2 * Space.Degree, 2 * Space.Degree - 1 + (terms.Velocity?.Degree ?? 0)),
        Cells = (point, local) =>
        {
            var (velocity, source) = (terms.Velocity?.Value(point) ?? default, terms.Source?.Invoke(point) ?? 0);
            var advection = point.Gradient.Dot(velocity);
            var transport = terms.Storage == 0 ? advection : advection + terms.Storage * point.Value;
            local.Add(1, point.Gradient, point.Gradient);
            local.Add(1, transport, point.Value);
            if (source != 0)
                local.AddLoad(source, point.Value);
            if (isStabilised && StreamlineTime(velocity.Length, point.CellArea, terms.Storage) is var time and > 0)
            {
                local.Add(time, transport - point.Laplacian, advection);
                local.AddLoad(time * source, advection);
            }
        },
        BoundaryFacets = (facet, local) =>
        {
            if (conditions.GetValueOrDefault(facet.Facet) is { IsFixed: false } condition)
                local.AddLoad(condition.Value(facet.Position), facet.Here.Value);
        },
    };

    public bool IsFixed(int facet) => conditions.GetValueOrDefault(facet)?.IsFixed == true;

    /// <summary>The prescribed inward flux, which is zero on an insulated boundary.</summary>
    public double Inflow(FacetPoint facet) => conditions.GetValueOrDefault(facet.Facet) is { IsFixed: false } condition ? condition.Value(facet.Position) : 0;

    /// <summary>The parameter of streamline upwinding (Brooks and Hughes, 1982). It is zero where the nodes resolve the flow.</summary>
    private double StreamlineTime(double speed, double cellArea, double storage)
    {
        var spacing = Math.Sqrt(2 * cellArea) / Space.Degree;
        var peclet = speed * spacing / 2;
        return peclet <= 1 ? 0 : (1 - 1 / peclet) / double.Hypot(2 * speed / spacing, storage);
    }
}
