namespace FemCore;

/// <summary>Sets what multiplies the test function of each side and its derivatives in a(u, v), in a batch of facets.</summary>
/// <param name="facet">The point.</param>
/// <param name="here">The trial function on the side out of which the normal points.</param>
/// <param name="there">That on the other side, which is zero on the boundary.</param>
/// <param name="onHere">The flux on the first side. It starts from zero, and must be linear in the trial function.</param>
/// <param name="onThere">That on the other, which is not used on the boundary.</param>
public delegate void FacetFlux(
    BatchFacet facet,
    in LaneJet here,
    in LaneJet there,
    ref LaneJet onHere,
    ref LaneJet onThere
);

/// <summary>Sets what multiplies the test function of each side and its derivatives in l(v), in a batch of facets.</summary>
/// <param name="facet">The point.</param>
/// <param name="onHere">The load on the side out of which the normal points. It starts from zero.</param>
/// <param name="onThere">That on the other, which is not used on the boundary.</param>
public delegate void FacetLoad(BatchFacet facet, ref LaneJet onHere, ref LaneJet onThere);

/// <summary>
/// An integrand along the inner or the boundary facets of a scalar space, which is evaluated for several facets at once,
/// as a <see cref="CellOperator"/> is for cells. Immutable.
/// </summary>
public sealed class FacetOperator : IBatchedIntegrand
{
    /// <inheritdoc cref="CellOperator.Trial"/>
    public required JetParts Trial { get; init; }

    /// <inheritdoc cref="CellOperator.Test"/>
    public required JetParts Test { get; init; }

    /// <inheritdoc cref="CellOperator.Flux"/>
    public required FacetFlux Flux { get; init; }

    /// <inheritdoc cref="CellOperator.Loaded"/>
    public JetParts Loaded { get; init; } = JetParts.Value;

    /// <inheritdoc cref="CellOperator.Load"/>
    public FacetLoad? Load { get; init; }

    JetParts IBatchedIntegrand.Loaded => Load is null ? JetParts.None : Loaded;

    /// <summary>The operator as a <see cref="FacetForm"/>, as <see cref="CellOperator.Integrand"/> is one for cells.</summary>
    public void Integrand(FacetPoint facet, LocalSystem local) => SinglePoint.Add(this, facet, local);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IBatchedIntegrand.Flux(Batch batch, int first, int end, ref LaneJet trials, ref LaneJet fluxes)
    {
        var (facet, flux, count) = (batch.Facet!, Flux, batch.PointCount);
        for (var index = first; index < end; index++)
        {
            batch.Index = index;
            flux(
                facet,
                Unsafe.Add(ref trials, index),
                Unsafe.Add(ref trials, count + index),
                ref LaneJet.Cleared(ref fluxes, index),
                ref LaneJet.Cleared(ref fluxes, count + index)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IBatchedIntegrand.Load(Batch batch, int first, int end, ref LaneJet loads)
    {
        for (var index = first; index < end; index++)
        {
            batch.Index = index;
            Load!(
                batch.Facet!,
                ref LaneJet.Cleared(ref loads, index),
                ref LaneJet.Cleared(ref loads, batch.PointCount + index)
            );
        }
    }
}
