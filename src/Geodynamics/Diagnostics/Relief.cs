namespace Geodynamics;

/// <summary>
/// The height at which the weight of a contrast in density would balance the normal stress on a boundary.
/// </summary>
internal sealed class Relief
{
    private readonly StokesSolution flow;
    private readonly MaterialTable table;
    private readonly Layer layer;
    private readonly double densityContrast;
    private readonly int degree;
    private readonly double meanPush;

    public Relief(ConvectionState state, double densityContrast, string? boundary)
    {
        Require.Positive(densityContrast, nameof(densityContrast));
        this.densityContrast = densityContrast;
        flow = state.Flow;
        table = state.Material;
        layer = table.Layer;
        degree = state.Model.Method.QuadratureInUse;
        Boundary = boundary ?? state.Model.Top;
        var facets = flow.Mesh.BoundaryFacets(Boundary);
        if (facets.Count == 0 || facets.Any(facet => !flow.Mesh.Facets[facet].IsBoundary))
            throw new ArgumentException(
                $"'{Boundary}' is no boundary of the flow, so it has no dynamic topography.",
                nameof(boundary)
            );

        // Its recovery must not start inside a loop.
        _ = flow.Pressure;
        meanPush = Mean(Push);
    }

    public string Boundary { get; }

    public double Height(FacetPoint facet) => (Push(facet) - meanPush) / WeightOfHeight(facet);

    /// <summary>The push that a unit of height balances.</summary>
    public double WeightOfHeight(FacetPoint facet)
    {
        var gravity = table.Gravity(facet.Position);
        if (gravity == default)
            throw new InvalidOperationException(
                "Without gravity, no height balances a stress, so there is no dynamic topography."
            );
        return densityContrast * Math.CopySign(gravity.Length, -gravity.Dot(facet.Normal));
    }

    public double Mean(Func<FacetPoint, double> quantity) => layer.MeanOn(flow.Mesh, Boundary, degree, quantity);

    public double Integrate(Func<FacetPoint, double> quantity) =>
        flow.Mesh.Integrate(flow.Mesh.BoundaryFacets(Boundary), degree, facet =>
            layer.Weight(facet.Position) * quantity(facet)
        );

    private double Push(FacetPoint facet) => -(flow.Stress(facet.Here) * facet.Normal).Dot(facet.Normal);
}
