namespace FemCore;

/// <summary>
/// A quadrature point on a facet. The shape functions of both sides range over the union of their unknowns.
/// The library moves it on after each callback, so do not keep it.
/// </summary>
public sealed class FacetPoint
{
    internal FacetPoint(CellSampler here, CellSampler? there, ShapeTape tape)
    {
        IsBoundary = there is null;
        Here = new FacetSide(here, new ShapeFunctions(tape, 1, 0));
        There = new FacetSide(there ?? here, new ShapeFunctions(tape, 0, 1));
        Jump = new ShapeFunctions(tape, 1, -1);
        Average = new ShapeFunctions(tape, IsBoundary ? 1 : 0.5, 0.5);
    }

    /// <summary>A view with some of the components of another point's shape functions.</summary>
    internal FacetPoint(FacetPoint whole, Range components)
    {
        IsBoundary = whole.IsBoundary;
        Here = new FacetSide(whole.Here.Sampler, whole.Here.Shapes.Slice(components));
        There = new FacetSide(whole.There.Sampler, whole.There.Shapes.Slice(components));
        Jump = whole.Jump.Slice(components);
        Average = whole.Average.Slice(components);
    }

    /// <summary>The side out of which the normal points.</summary>
    public FacetSide Here { get; }

    /// <summary>
    /// The other side. On the boundary its shape functions are zero, and its fields and geometry repeat those of
    /// <see cref="Here"/>.
    /// </summary>
    public FacetSide There { get; }

    /// <summary>The shape functions here minus those there; on the boundary, those inside.</summary>
    public ShapeFunctions Jump { get; }

    /// <summary>The mean of both sides' shape functions; on the boundary, those inside.</summary>
    public ShapeFunctions Average { get; }

    /// <summary>Whether there is a cell on one side only.</summary>
    public bool IsBoundary { get; }

    /// <summary>The index in <see cref="Mesh.Facets"/>.</summary>
    public int Facet { get; internal set; }

    /// <summary>The length of the whole facet.</summary>
    public double Length { get; internal set; }

    /// <summary>The unit normal, out of <see cref="Here"/>.</summary>
    public Vector2D Normal { get; internal set; }

    /// <summary>The unit tangent, counter-clockwise around <see cref="Here"/>.</summary>
    public Vector2D Tangent => Normal.Perpendicular();

    /// <summary>The position, exactly on the facet.</summary>
    public Vector2D Position => Here.Sampler.Position(Here.Index);

    /// <summary>Whether the facet belongs to a named boundary.</summary>
    public bool IsOn(string boundary) => Here.Mesh.IsOnBoundary(Facet, boundary);

    /// <summary>Moves a view to where its point now is.</summary>
    internal FacetPoint Follow(FacetPoint whole)
    {
        Facet = whole.Facet;
        Length = whole.Length;
        Normal = whole.Normal;
        Here.Index = whole.Here.Index;
        Here.Side = whole.Here.Side;
        There.Index = whole.There.Index;
        There.Side = whole.There.Side;
        return this;
    }
}
