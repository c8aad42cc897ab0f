namespace FemCore;

/// <summary>A quadrature point on a facet, as seen from one of its cells.</summary>
public sealed class FacetSide : CellPoint
{
    private const double Inset = 3e-8;

    internal FacetSide(CellSampler sampler, ShapeFunctions shapes)
        : base(sampler, shapes) { }

    /// <summary>Which side of its cell the facet is: 0, 1 or 2.</summary>
    public int Side { get; internal set; }

    /// <summary>
    /// A position just inside the cell, so that a coefficient that jumps along the facet gives each side its own value.
    /// </summary>
    public override Vector2D Position =>
        base.Position + Inset * (Sampler.Jacobian(Index) * (ReferenceTriangle.Centroid - Reference));

    /// <summary>
    /// The derivative of this cell's shape functions along <see cref="FacetPoint.Normal"/>, the same vector on both
    /// sides.
    /// </summary>
    public Shape NormalDerivative => Shapes.NormalDerivative;
}
