namespace Geodynamics;

/// <summary>
/// The facets on which a field that does not diffuse has no given value. Such a field needs a value wherever the flow enters,
/// which the upwind flux brings in. Where a flux is given instead, that is all that enters.
/// </summary>
/// <param name="Facets">The facets.</param>
/// <param name="Entering">The value that enters at a position.</param>
internal sealed record OpenBoundary(HashSet<int> Facets, Func<Vector2D, double> Entering)
{
    /// <inheritdoc cref="TransportForm.Law"/>
    public (double Flux, double Exchange) Law(FacetPoint facet, TransportForm form)
    {
        var inflow = Math.Max(0, -form.Velocity!.Value(facet.Here).Dot(facet.Normal) * form.Capacity(facet.Here));
        if (form.Boundary.KindOn(facet.Facet) is null)
            return inflow > 0 ? (inflow * Entering(facet.Position), inflow) : default;
        var (flux, exchange) = form.Boundary.Law(facet, form);
        return (flux, form.Conductivity(facet.Here) == 0 ? exchange + inflow : exchange);
    }
}
