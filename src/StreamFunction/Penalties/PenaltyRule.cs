namespace StreamFunction;

/// <summary>Chooses the weights and the penalty of the facet terms. Derive from it for a rule of your own.</summary>
public abstract class PenaltyRule
{
    private const double RootTwo = 1.4142135623730951;

    /// <summary>
    /// The paper's formula and the default, proved coercive for δ &gt; √2:
    /// 1/ζ = δ · sqrt(3p(p − 1)/2 · |F|/|κ|) · (the largest 2μ on the facet) / sqrt(the smallest 2μ in the cell).
    /// </summary>
    /// <param name="delta">Any positive δ.</param>
    public static PenaltyRule Bound(double delta = RootTwo) => new Robust(Require.Positive(delta, "δ"), isBound: true);

    /// <summary>
    /// What the paper's table was computed with: 1/ζ = δ · sqrt(3p(p − 1)/2 · |F|/|κ| · 2μ), with μ at each point.
    /// It is smooth in the state, but has no guarantee.
    /// </summary>
    /// <param name="delta">Any positive δ.</param>
    public static PenaltyRule Pointwise(double delta = RootTwo) =>
        new Robust(Require.Positive(delta, "δ"), isBound: false);

    /// <summary>
    /// The classical symmetric interior penalty: equal weights, and β = C p² · the larger side's 2μ |F|/|κ|.
    /// </summary>
    /// <param name="constant">The positive constant C.</param>
    public static PenaltyRule Classical(double constant) =>
        new Symmetric(Require.Positive(constant, "penalty constant"));

    /// <summary>The penalty between two cells. It is called from several threads.</summary>
    public abstract FacetPenalty Between(in PenaltySide here, in PenaltySide there);

    /// <summary>
    /// The penalty β on a wall with a prescribed tangential velocity. It is called from several threads.
    /// </summary>
    public abstract double OnWall(in PenaltySide inside);

    /// <summary>The robust rules, whose formula is in lanes, for batches of facets.</summary>
    internal sealed class Robust(double delta, bool isBound) : PenaltyRule
    {
        /// <summary>Whether ζ takes the extremes of a side's viscosity, and so is the same along a facet.</summary>
        public bool IsBound => isBound;

        /// <summary>The viscosity that the bound rule takes for a side.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes Bounding(Lanes largest, Lanes smallest) => largest * (largest / smallest);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override FacetPenalty Between(in PenaltySide here, in PenaltySide there) =>
            FacetPenalty.FromZeta(Zeta(here), Zeta(there));

        public override double OnWall(in PenaltySide inside) => FacetPenalty.FromZeta(Zeta(inside), 0).Beta;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Zeta(int degree, Lanes facetLength, Lanes cellArea, Lanes viscosity) =>
            Lanes.Sqrt(cellArea / (delta * delta * 3 * degree * (degree - 1) * facetLength * viscosity));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Zeta(in PenaltySide side)
        {
            var viscosity = isBound
                ? Bounding(side.LargestViscosityOnFacet, side.SmallestViscosityInCell)
                : side.Viscosity;
            return Zeta(side.Degree, side.FacetLength, side.CellArea, viscosity)[0];
        }
    }

    private sealed class Symmetric(double constant) : PenaltyRule
    {
        public override FacetPenalty Between(in PenaltySide here, in PenaltySide there) =>
            new(0.5, Math.Max(OnWall(here), OnWall(there)));

        public override double OnWall(in PenaltySide inside) =>
            constant * inside.Degree * inside.Degree * 2 * inside.Viscosity * inside.FacetLength / inside.CellArea;
    }
}
