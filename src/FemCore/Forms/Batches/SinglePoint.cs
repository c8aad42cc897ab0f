namespace FemCore;

/// <summary>
/// Adds an operator's terms at one point of another integrand. The flux is linear, so its answers to the unit jets are
/// its coefficients.
/// </summary>
internal sealed class SinglePoint
{
    // A sampler belongs to one thread and one set of points.
    private static readonly ConditionalWeakTable<CellSampler, SinglePoint> Known = [];

    private readonly Batch batch;
    private readonly BatchJets trials;
    private readonly BatchJets fluxes;
    private readonly long visit;

    private SinglePoint(CellPoint point, int item, bool isOnFacet)
    {
        var (mesh, points) = (point.Mesh, point.Sampler.Points);
        var layout = new BatchLayout(isOnFacet ? mesh.Topology : null, [item], [0, 1]);
        batch = isOnFacet
            ? new Batch(mesh, layout, 2 * points.Count - 1)
            : new Batch(mesh, layout, points, new double[points.Count]);
        batch.MoveTo(0);
        foreach (var (index, weight) in (point.Weights ?? []).Index())
            batch.Weight(index) = weight;
        trials = new BatchJets(batch);
        fluxes = new BatchJets(batch);
        visit = point.Sampler.Visit;
    }

    public static void Add(IBatchedIntegrand integrand, CellPoint point, LocalSystem local) =>
        At(point, point.Cell, isOnFacet: false).Add(integrand, [point], local);

    public static void Add(IBatchedIntegrand integrand, FacetPoint facet, LocalSystem local) =>
        At(facet.Here, facet.Facet, isOnFacet: true)
            .Add(integrand, facet.IsBoundary ? [facet.Here] : [facet.Here, facet.There], local);

    private static SinglePoint At(CellPoint point, int item, bool isOnFacet)
    {
        if (!Known.TryGetValue(point.Sampler, out var known) || known.visit != point.Sampler.Visit)
            Known.AddOrUpdate(point.Sampler, known = new SinglePoint(point, item, isOnFacet));
        return known;
    }

    /// <summary>The combination of a side's shapes that the first lane of its jet at the point gives.</summary>
    private static Shape Weighted(CellPoint side, ref LaneJet jets, JetParts parts)
    {
        ref var jet = ref Unsafe.Add(ref jets, side.Index);
        var sum = jet.Value[0] * side.Value + side.Gradient.Dot((jet.Gradient.X[0], jet.Gradient.Y[0]));
        var mixed = jet.XY[0] / 2;
        return (parts & JetParts.Hessian) == 0
            ? sum
            : sum + side.Hessian.Contract(new Tensor2D(jet.XX[0], mixed, mixed, jet.YY[0]));
    }

    private void Add(IBatchedIntegrand integrand, ReadOnlySpan<CellPoint> sides, LocalSystem local)
    {
        var index = sides[0].Index;
        for (var side = 0; side < sides.Length; side++)
        {
            foreach (var place in LaneJet.PlacesOf(integrand.Trial))
            {
                ref var unit = ref LaneJet.At(ref Unsafe.Add(ref trials[side], index), place);
                unit = 1;
                integrand.Flux(batch, index, index + 1, ref trials[0], ref fluxes[0]);
                local.Add(1, Weighted(sides[side], ref trials[side], integrand.Trial), Tested(sides, integrand.Test));
                unit = 0;
            }
        }

        if (integrand.Loaded == JetParts.None)
            return;
        integrand.Load(batch, index, index + 1, ref fluxes[0]);
        local.AddLoad(1, Tested(sides, integrand.Loaded));
    }

    private Shape Tested(ReadOnlySpan<CellPoint> sides, JetParts parts) =>
        sides.Length == 1
            ? Weighted(sides[0], ref fluxes[0], parts)
            : Weighted(sides[0], ref fluxes[0], parts) + Weighted(sides[1], ref fluxes[1], parts);
}
