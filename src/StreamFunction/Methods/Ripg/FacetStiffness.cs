namespace StreamFunction;

/// <summary>The coefficients of the facet terms at one point of a batch.</summary>
internal struct LaneStiffness
{
    /// <summary>What gives one side's share of the mean shear stress from its strain rate.</summary>
    public LaneStrain Here;

    /// <summary>The same for the other side.</summary>
    public LaneStrain There;

    /// <summary>The penalty.</summary>
    public Lanes Beta;
}

/// <summary>
/// Finds the coefficients of the facet terms. A robust rule with an isotropic viscosity that is held is evaluated in lanes, and
/// everything else point by point.
/// </summary>
internal sealed class FacetStiffness
{
    private readonly FacetTerms terms;
    private readonly Boundary boundary;
    private readonly ViscositySamples samples;
    private readonly Func<FacetPoint, AtPoint> pointByPoint;
    private readonly BatchFill<BatchFacet, LaneStiffness>? inLanes;

    public FacetStiffness(FacetTerms terms, Boundary boundary, StressLaw law)
    {
        this.terms = terms;
        this.boundary = boundary;
        samples = law.Viscosity;
        pointByPoint = Of;
        inLanes = terms.Rule is PenaltyRule.Robust && law.Newton == 0 && !samples.IsLayered ? Fill : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly LaneStiffness Inside(BatchFacet facet) =>
        ref inLanes is null ? ref OnBoundary(facet) : ref facet.Read(inLanes);

    /// <summary>They are zero on a wall that lets the flow slip.</summary>
    public ref readonly LaneStiffness OnBoundary(BatchFacet facet) =>
        ref facet.Tabulated<AtPoint, LaneStiffness>(pointByPoint);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AtPoint Of(FacetPoint facet)
    {
        if (facet.IsBoundary && !boundary[facet.Facet].HoldsTangentialVelocity)
            return default;

        var penalty = terms.Penalty(facet);
        var here = terms.ShearTangent(facet, facet.Here, penalty.WeightHere);
        var there = facet.IsBoundary ? default : terms.ShearTangent(facet, facet.There, penalty.WeightThere);
        return new AtPoint(here.Weights, there.Weights, penalty.Beta);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(BatchFacet facet, Span<LaneStiffness> stiffness)
    {
        var (rule, count) = ((PenaltyRule.Robust)terms.Rule, stiffness.Length);
        var (here, there) = (facet.Here.Cells, facet.There.Cells);
        Span<Lanes> viscosities = stackalloc Lanes[2 * count];
        samples.OnSides(here, viscosities[..count]);
        samples.OnSides(there, viscosities[count..]);
        Lanes zetaHere = default,
            zetaThere = default,
            reciprocal = default;
        for (var point = 0; point < count; point++)
        {
            // The side of the cell there runs backwards.
            var (viscosityHere, viscosityThere) = (viscosities[point], viscosities[^(point + 1)]);
            if (point == 0 || !rule.IsBound)
            {
                zetaHere = Zeta(rule, facet, here, viscosityHere);
                zetaThere = Zeta(rule, facet, there, viscosityThere);
                reciprocal = 1 / (zetaHere + zetaThere);
            }

            var normal = facet.Here.Batch.Normals[point];
            var shear = new LaneStrain(
                -4 * normal.X * normal.Y,
                2 * (normal.X * normal.X - normal.Y * normal.Y),
                default
            );
            ref var own = ref stiffness[point];
            own.Here = zetaHere * reciprocal * viscosityHere * shear;
            own.There = zetaThere * reciprocal * viscosityThere * shear;
            own.Beta = reciprocal * reciprocal;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Lanes Zeta(PenaltyRule.Robust rule, BatchFacet facet, BatchCells side, in Lanes viscosity) =>
        rule.Zeta(
            terms.Degree,
            facet.Length,
            side.Area,
            rule.IsBound ? PenaltyRule.Robust.Bounding(samples.LargestOn(side), samples.SmallestIn(side)) : viscosity
        );

    private readonly record struct AtPoint(StrainWeights Here, StrainWeights There, double Beta);
}
