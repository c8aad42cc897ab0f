namespace StreamFunction;

/// <summary>
/// The slip along each cell's facets, lifted to a stress in the cell: ∫ τ:q = −∫ 2μ w [u]:q over its facets, for every
/// q that is linear, or constant at degree 2. Slip is strain too, so a spring that forgot it would creep along facets.
/// </summary>
internal sealed class SlipStress
{
    private const int Sides = 3,
        Corners = 3;

    private readonly FacetTerms terms;
    private readonly bool isLinear;

    // Each side has its own values, since only its facet's thread writes to them.
    private readonly Tensor2D[,,] atCorners;

    public SlipStress(FacetTerms terms, Mesh mesh, IEnumerable<int> facets, int degree, int quadratureDegree)
    {
        this.terms = terms;
        isLinear = degree > 2;
        atCorners = new Tensor2D[mesh.Cells.Count, Sides, Corners];
        mesh.Integrate(facets, quadratureDegree, facet =>
        {
            var penalty = terms.Penalty(facet);
            var slip = facet.Here.Weight * terms.Slip(facet);
            Lift(facet, facet.Here, penalty.WeightHere * slip);
            if (!facet.IsBoundary)
                Lift(facet, facet.There, penalty.WeightThere * slip);
            return 0;
        });
    }

    public Tensor2D At(MeshPoint point)
    {
        Tensor2D sum = default;
        for (var corner = 0; corner < Corners; corner++)
        {
            for (var side = 0; side < Sides; side++)
                sum += Barycentric(point, corner) * atCorners[point.Cell, side, corner];
        }
        return sum;
    }

    private static double Barycentric(MeshPoint point, int corner) =>
        corner switch
        {
            0 => 1 - point.Reference.X - point.Reference.Y,
            1 => point.Reference.X,
            _ => point.Reference.Y,
        };

    private void Lift(FacetPoint facet, FacetSide side, double slip)
    {
        var mean = -slip / side.CellArea * terms.ShearStiffness(facet, side, FacetTerms.ShearInAxesOf(side, facet));

        // 12 λ − 3 is the basis that is dual to the barycentric coordinates λ.
        for (var corner = 0; corner < Corners; corner++)
            atCorners[side.Cell, side.Side, corner] += (isLinear ? 12 * Barycentric(side, corner) - 3 : 1) * mean;
    }
}
