namespace FemCore;

/// <summary>What multiplies the test function of each side and its derivatives in a(u, v), in a batch of facets.</summary>
/// <param name="facet">The point.</param>
/// <param name="here">The trial function on the side out of which the normal points.</param>
/// <param name="there">That on the other side, which is zero on the boundary. The results must be linear in the two.</param>
/// <param name="onHere">The flux on the first side.</param>
/// <param name="onThere">That on the other.</param>
public delegate void FacetFlux(BatchFacet facet, in LaneJet here, in LaneJet there, out LaneJet onHere, out LaneJet onThere);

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

    /// <summary>What multiplies the test function of each side in l(v). By default there is no load.</summary>
    public Func<BatchFacet, (LaneJet Here, LaneJet There)>? Load { get; init; }

    JetParts IBatchedIntegrand.Loaded => Load is null ? JetParts.None : Loaded;

    /// <summary>The operator as a <see cref="FacetForm"/>, as <see cref="CellOperator.Integrand"/> is one for cells.</summary>
    public void Integrand(FacetPoint facet, LocalSystem local) => SinglePoint.Add(this, facet, local);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IBatchedIntegrand.Flux(Batch batch, ref LaneJet trial, ref LaneJet flux) =>
        Flux(batch.Facet!, trial, Unsafe.Add(ref trial, 1), out flux, out Unsafe.Add(ref flux, 1));

    void IBatchedIntegrand.Load(Batch batch, ref LaneJet load) => (load, Unsafe.Add(ref load, 1)) = Load!(batch.Facet!);
}
