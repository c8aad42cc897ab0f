namespace StreamFunction;

/// <summary>
/// A cell's share of the squared error in the energy norm, from what the exact flow lacks: a slip along a facet, and a
/// jump of the shear stress across it. Each is weighted by the viscosities beside it, so a contrast does not distort
/// it. The pressure is left out, or a hydrostatic one would attract cells that the flow does not need.
/// </summary>
internal sealed class FlowIndicator(Discretisation method, Coefficients coefficients)
{
    private readonly ViscositySamples viscosity = coefficients.Viscosity;
    private readonly VectorField velocity = coefficients.Velocity;
    private readonly FacetTerms? terms = (method as RipgDiscretisation)?.Terms(coefficients);

    public double[] ByCell() =>
        method.Space.Mesh.IntegrateByCell(method.QuadratureDegree, terms is null ? Divergence : null, OnFacet);

    /// <summary>Taylor–Hood has no slip, but is not free of divergence.</summary>
    private double Divergence(MeshPoint point) =>
        2 * viscosity[viscosity.IndexOf(point)] * Math.Pow(velocity.Gradient(point).Trace, 2);

    private double OnFacet(FacetPoint facet)
    {
        var condition = facet.IsBoundary ? method.Boundary[facet.Facet] : null;
        var weight = method.Kinematics.Weight(facet.Position);
        var slip =
            terms is null || condition is { HoldsTangentialVelocity: false }
                ? 0
                : terms.Penalty(facet).Beta * Math.Pow(terms.Slip(facet), 2);
        if (condition is { HoldsTangentialVelocity: true } || method.Kinematics.IsOnAxis(facet.Position))
            return weight * slip;

        var here = viscosity[viscosity.IndexOf(facet, facet.Here)];
        var there = facet.IsBoundary ? 0 : viscosity[viscosity.IndexOf(facet, facet.There)];
        var beyond = condition?.TractionAt(facet).Dot(facet.Tangent) ?? ShearStress(facet, facet.There);
        var jump = ShearStress(facet, facet.Here) - beyond;
        var height = (facet.Here.CellArea + facet.There.CellArea) / facet.Length;
        return weight * (slip + height / method.Degree * jump * (jump / (2 * (here + there))));
    }

    private double ShearStress(FacetPoint facet, FacetSide side) =>
        FacetTerms.Shear(facet).Contract(coefficients.Law.Stress(side, viscosity.IndexOf(facet, side)).InPlane) / 2;
}
