namespace Geodynamics;

/// <summary>
/// The facets without a condition of a field that does not diffuse. Such a field needs a value wherever the flow enters,
/// which the upwind flux brings in.
/// </summary>
/// <param name="Facets">The facets.</param>
/// <param name="Entering">The value that enters at a position.</param>
internal sealed record OpenBoundary(HashSet<int> Facets, Func<Vector2D, double> Entering)
{
    /// <inheritdoc cref="TransportForm.Law"/>
    public (double Flux, double Exchange) Law(FacetPoint facet, TransportForm form)
    {
        var inflow = -form.Velocity!.Value(facet.Here).Dot(facet.Normal) * form.Capacity(facet.Here);
        return inflow > 0 ? (inflow * Entering(facet.Position), inflow) : default;
    }
}
