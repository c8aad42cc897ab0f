namespace Gallery;

/// <summary>
/// Stokes flow by a stream function that may jump between cells: the form in the appendix of Sime et al. (2023).
/// On the walls, the stream function and the velocity are both imposed weakly.
/// </summary>
/// <param name="Degree">That of the discontinuous space, from 2.</param>
public sealed record DiscontinuousStokes(int Degree)
{
    /// <summary>The viscosity μ and its gradient. By default it is 1.</summary>
    public Func<Vector2D, (double Value, Vector2D Gradient)> Viscosity { get; init; } = _ => (1, default);

    /// <summary>The body force.</summary>
    public Func<Vector2D, Vector2D> Force { get; init; } = _ => default;

    /// <summary>The stream function and the velocity on the walls.</summary>
    public Func<Vector2D, (double StreamFunction, Vector2D Velocity)> Wall { get; init; } = _ => default;

    /// <summary>The parameter of β. The form is positive definite from √2 on.</summary>
    public double Delta { get; init; } = Math.Sqrt(2);

    /// <summary>The weak form.</summary>
    public Form Form =>
        new()
        {
            Cells = InCell,
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
            Kind = MatrixKind.SymmetricPositiveDefinite,
        };

    /// <summary>
    /// The penalties on jumps of the stream function and of the velocity, and the weight of this side.
    /// </summary>
    public (double Alpha, double Beta, double WeightHere) Penalties(FacetPoint facet)
    {
        var here = Zeta(facet, facet.Here);
        var there = facet.IsBoundary ? 0 : Zeta(facet, facet.There);
        var alpha = facet.IsBoundary
            ? 12 * ShearBound(facet, facet.Here)
            : 6 * Math.Max(ShearBound(facet, facet.Here), ShearBound(facet, facet.There));
        return (alpha, 1 / ((here + there) * (here + there)), here / (here + there));
    }

    private static ShapeVector Velocity(ShapeFunctions shapes) => new(shapes.Gradient.Y, -shapes.Gradient.X);

    private static ShapeTensor StrainRate(ShapeFunctions shapes)
    {
        var hessian = shapes.Hessian;
        return new ShapeTensor(hessian.XY, hessian.YY, -hessian.XX, -hessian.XY).SymmetricPart();
    }

    /// <summary>
    /// The square of a polynomial on a facet is at most this, times |F|/|κ|, times its square in the cell.
    /// </summary>
    private static double Trace(int degree) => (degree + 1) * (degree + 2) / 2.0;

    private void InCell(CellPoint point, LocalSystem local)
    {
        var strainRate = StrainRate(point);
        local.Add(2 * Viscosity(point.Position).Value, strainRate, strainRate);
        local.AddLoad(Force(point.Position), Velocity(point));
    }

    private void OnFacet(FacetPoint facet, LocalSystem local)
    {
        var (alpha, beta, weight) = Penalties(facet);
        var slip = Velocity(facet.Jump);
        var traction = weight * Traction(facet, facet.Here) + (1 - weight) * Traction(facet, facet.There);
        local.AddSymmetric(-1, slip, traction);
        local.Add(beta, slip, slip);

        // A jump in the stream function is a jet along the facet, on which the viscous force and the body force work.
        var jump = facet.Jump.Value;
        var drag = (Drag(facet, facet.Here) + Drag(facet, facet.There)) / (facet.IsBoundary ? 1 : 2);
        local.AddSymmetric(-1, jump, drag);
        local.Add(alpha, jump, jump);
        local.AddLoad(Force(facet.Position).Dot(facet.Tangent), jump);
        if (!facet.IsBoundary)
            return;
        var wall = Wall(facet.Position);
        local.AddLoad(wall.Velocity, beta * slip - traction);
        local.AddLoad(wall.StreamFunction, alpha * jump - drag);
    }

    private ShapeVector Traction(FacetPoint facet, FacetSide side) =>
        2 * Viscosity(side.Position).Value * (StrainRate(side) * facet.Normal);

    /// <summary>The tangential part of div(2μ ε) = μ ∇²u + 2 ε ∇μ, where t·∇²u = −∂(∇²φ)/∂n.</summary>
    private Shape Drag(FacetPoint facet, FacetSide side)
    {
        var (viscosity, gradient) = Viscosity(side.Position);
        return 2 * (StrainRate(side) * gradient).Dot(facet.Tangent)
            - viscosity * side.HessianDerivative(facet.Normal).Trace;
    }

    private double Zeta(FacetPoint facet, FacetSide side) =>
        1
        / (
            Delta * Math.Sqrt(3 * Trace(Degree - 2) * facet.Length / side.CellArea * 2 * Viscosity(side.Position).Value)
        );

    /// <summary>
    /// The square of the drag on the facet is at most this times the cell's energy, for a constant μ.
    /// </summary>
    private double ShearBound(FacetPoint facet, FacetSide side)
    {
        // Degree 2 has no drag, but its jumps need a penalty too.
        var stressDegree = Math.Max(Degree - 2, 1);
        var inverse = 0.0;
        for (var degree = 1; degree <= stressDegree; degree++)
            inverse += Trace(degree) * Trace(degree - 1);
        var (a, b, c) = side.Mesh.Cells[side.Cell];
        var corners = side.Mesh.Vertices;
        var perimeter =
            (corners[a] - corners[b]).Length + (corners[b] - corners[c]).Length + (corners[c] - corners[a]).Length;
        var slenderness = perimeter / side.CellArea;
        var onFacet = Trace(stressDegree - 1) * facet.Length / side.CellArea;
        return 2 * Viscosity(side.Position).Value * onFacet * inverse * slenderness * slenderness;
    }
}
