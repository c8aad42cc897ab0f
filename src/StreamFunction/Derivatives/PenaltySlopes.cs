namespace StreamFunction;

/// <summary>
/// How the weights and the penalty follow the logarithm of each viscosity that a rule may read: a side's own, the
/// largest on its facet, and the smallest in its cell. Differences serve for any rule.
/// </summary>
internal sealed class PenaltySlopes
{
    // A rule may take the larger of two viscosities that differ by round-off alone. A central difference then gives
    // each half.
    private const double Nudge = 1e-5;

    private readonly ViscositySamples samples;

    // By the sample on a facet.
    private readonly (Slope Own, Slope Largest, Slope Smallest)[] slopes;

    public PenaltySlopes(RipgDiscretisation method, FacetTerms terms, ViscositySamples samples)
    {
        this.samples = samples;
        slopes = new (Slope, Slope, Slope)[samples.Values.Length];
        var mesh = method.Space.Mesh;
        mesh.Integrate(Enumerable.Range(0, mesh.Facets.Count), samples.QuadratureDegree, facet =>
        {
            var here = terms.Describe(facet, facet.Here);
            var there = facet.IsBoundary ? here : terms.Describe(facet, facet.There);
            slopes[samples.IndexOf(facet, facet.Here)] = SlopesOf(here, side =>
                facet.IsBoundary ? new FacetPenalty(1, method.Rule.OnWall(side)) : method.Rule.Between(side, there)
            );
            if (!facet.IsBoundary)
                slopes[samples.IndexOf(facet, facet.There)] = SlopesOf(there, side => method.Rule.Between(here, side));
            return 0;
        });
    }

    /// <summary>
    /// Turns the derivatives of a number by the weight here and by log β into those by a side's viscosities.
    /// </summary>
    public (double Own, double Largest, double Smallest) Chain(int sample, double byWeight, double byLogBeta)
    {
        var (own, largest, smallest) = slopes[sample];
        return (
            own.Times(byWeight, byLogBeta),
            largest.Times(byWeight, byLogBeta),
            smallest.Times(byWeight, byLogBeta)
        );
    }

    /// <summary>
    /// Adds the derivatives by each side's extremes to those by the samples at which they are reached.
    /// </summary>
    public void PassOn((double Largest, double Smallest)[] bySide, double[] bySample)
    {
        for (var index = 0; index < bySide.Length; index++)
        {
            var (largest, smallest) = bySide[index];
            var side = new CellSide(index / 3, index % 3);
            if (largest != 0)
                bySample[samples.IndexOfLargestOn(side)] += largest;
            if (smallest != 0)
                bySample[samples.IndexOfSmallestIn(side.Cell)] += smallest;
        }
    }

    private static (Slope, Slope, Slope) SlopesOf(PenaltySide side, Func<PenaltySide, FacetPenalty> rule)
    {
        return (Along(Nudge, 0, 0), Along(0, Nudge, 0), Along(0, 0, Nudge));

        Slope Along(double own, double largest, double smallest)
        {
            var above = rule(side.Scaled(1 + own, 1 + largest, 1 + smallest));
            var below = rule(side.Scaled(1 - own, 1 - largest, 1 - smallest));
            var ofWeight = (above.WeightHere - below.WeightHere) / (2 * Nudge);
            return new Slope((float)ofWeight, (float)((above.Beta - below.Beta) / ((above.Beta + below.Beta) * Nudge)));
        }
    }

    private readonly record struct Slope(float OfWeight, float OfLogBeta)
    {
        public double Times(double byWeight, double byLogBeta) => byWeight * OfWeight + byLogBeta * OfLogBeta;
    }
}
