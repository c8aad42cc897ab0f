namespace StreamFunction;

/// <summary>The coefficients of the facet terms at one point of a batch.</summary>
/// <param name="Here">What gives one side's share of the mean shear stress from its strain rate.</param>
/// <param name="There">The same for the other side.</param>
/// <param name="Beta">The penalty.</param>
internal readonly record struct LaneStiffness(LaneStrain Here, LaneStrain There, Lanes Beta);

/// <summary>
/// Finds the coefficients of the facet terms. A robust rule with a viscosity that is held is evaluated in lanes, and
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
        inLanes = terms.Rule is PenaltyRule.Robust && law.Newton == 0 ? Fill : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly LaneStiffness Inside(BatchFacet facet) =>
        ref inLanes is null ? ref OnBoundary(facet) : ref facet.Read(inLanes);

    /// <summary>They are zero on a wall that lets the flow slip.</summary>
    public ref readonly LaneStiffness OnBoundary(BatchFacet facet) => ref facet.Evaluate<AtPoint, LaneStiffness>(pointByPoint);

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
        Span<Lanes> here = stackalloc Lanes[2 * stiffness.Length];
        Span<Lanes> there = stackalloc Lanes[2 * stiffness.Length];
        Describe(facet, facet.Here, here);
        Describe(facet, facet.There, there);
        for (var point = 0; point < stiffness.Length; point++)
        {
            var (zetaHere, zetaThere) = (here[stiffness.Length + point], there[stiffness.Length + point]);
            var reciprocal = 1 / (zetaHere + zetaThere);
            var normal = facet.Here.Batch.Normals[point];
            var shear = new LaneStrain(-4 * normal.X * normal.Y, 2 * (normal.X * normal.X - normal.Y * normal.Y), default);
            stiffness[point] = new LaneStiffness(
                zetaHere * reciprocal * here[point] * shear,
                zetaThere * reciprocal * there[point] * shear,
                reciprocal * reciprocal
            );
        }
    }

    /// <summary>Sets one side's viscosity at each point, and after those its ζ at each.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Describe(BatchFacet facet, BatchPoint side, Span<Lanes> into)
    {
        var (rule, count) = ((PenaltyRule.Robust)terms.Rule, into.Length / 2);
        var (cells, areas) = (side.Cells, side.Cells.Mesh.Geometry.Areas);
        Span<Lanes> own = stackalloc Lanes[2];
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var edge = new CellSide(cells.Cells[lane], cells.Sides[lane]);
            var values = samples.OnSide(edge)[..count];
            for (var point = 0; point < values.Length; point++)
                Lanes.At(ref into[0], side == facet.Here ? point : count - 1 - point, lane) = values[point];
            Lanes.At(ref own[0], 0, lane) = areas[edge.Cell];
            if (rule.IsBound)
                Lanes.At(ref own[0], 1, lane) = PenaltyRule.Robust.Bounding(samples.LargestOn(edge), samples.SmallestIn(edge.Cell));
        }

        for (var point = 0; point < count; point++)
            into[count + point] =
                rule.IsBound && point > 0 ? into[count] : rule.Zeta(terms.Degree, facet.Length, own[0], rule.IsBound ? own[1] : into[point]);
    }

    private readonly record struct AtPoint(StrainWeights Here, StrainWeights There, double Beta);
}
