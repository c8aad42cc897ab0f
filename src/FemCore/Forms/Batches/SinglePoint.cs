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
    private readonly LaneJet[] trial = new LaneJet[2];
    private readonly LaneJet[] flux = new LaneJet[2];
    private long visit;

    private SinglePoint(Batch batch) => this.batch = batch;

    public static void Add(IBatchedIntegrand integrand, CellPoint point, LocalSystem local)
    {
        var own = Known.GetValue(point.Sampler, sampler => new(Batch.InCells(sampler.Mesh, sampler.Points)));
        own.Add(integrand, point.Cell, [point], local);
    }

    public static void Add(IBatchedIntegrand integrand, FacetPoint facet, LocalSystem local)
    {
        var own = Known.GetValue(facet.Here.Sampler, sampler =>
            new(Batch.OnFacets(sampler.Mesh, 2 * sampler.Points.Count - 1, facet.IsBoundary))
        );
        own.Add(integrand, facet.Facet, facet.IsBoundary ? [facet.Here] : [facet.Here, facet.There], local);
    }

    /// <summary>The combination of a side's shapes that the first lane of a flux gives.</summary>
    private static Shape Weighted(CellPoint side, in LaneJet jet, JetParts parts)
    {
        var sum = jet.Value[0] * side.Value + side.Gradient.Dot((jet.Gradient.X[0], jet.Gradient.Y[0]));
        var mixed = jet.XY[0] / 2;
        return (parts & JetParts.Hessian) == 0
            ? sum
            : sum + side.Hessian.Contract(new Tensor2D(jet.XX[0], mixed, mixed, jet.YY[0]));
    }

    private void Add(IBatchedIntegrand integrand, int item, ReadOnlySpan<CellPoint> sides, LocalSystem local)
    {
        MoveTo(item, sides[0]);
        for (var side = 0; side < sides.Length; side++)
        {
            foreach (var place in LaneJet.PlacesOf(integrand.Trial))
            {
                Array.Clear(trial);
                LaneJet.At(ref trial[side], place) = 1;
                integrand.Flux(batch, ref trial[0], ref flux[0]);
                local.Add(1, Weighted(sides[side], trial[side], integrand.Trial), Tested(sides, integrand.Test));
            }
        }

        if (integrand.Loaded == JetParts.None)
            return;
        integrand.Load(batch, ref flux[0]);
        local.AddLoad(1, Tested(sides, integrand.Loaded));
    }

    private void MoveTo(int item, CellPoint point)
    {
        if (visit != point.Sampler.Visit)
        {
            visit = point.Sampler.Visit;
            batch.MoveTo([item]);
            foreach (var (index, weight) in (point.Weights ?? []).Index())
                batch.Weight(index) = weight;
        }

        batch.Index = point.Index;
    }

    private Shape Tested(ReadOnlySpan<CellPoint> sides, JetParts parts) =>
        sides.Length == 1
            ? Weighted(sides[0], flux[0], parts)
            : Weighted(sides[0], flux[0], parts) + Weighted(sides[1], flux[1], parts);
}
