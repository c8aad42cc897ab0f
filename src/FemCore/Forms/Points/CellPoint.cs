namespace FemCore;

/// <summary>A quadrature point in a cell, with the shape functions there.</summary>
public class CellPoint : MeshPoint
{
    internal CellPoint(CellSampler sampler, ShapeFunctions shapes)
        : base(sampler) => Shapes = shapes;

    /// <summary>The values of the shape functions.</summary>
    public Shape Value => Shapes.Value;

    /// <summary>Their first derivatives.</summary>
    public ShapeVector Gradient => Shapes.Gradient;

    /// <summary>Their second derivatives.</summary>
    public ShapeTensor Hessian => Shapes.Hessian;

    /// <summary>The trace of their Hessian.</summary>
    public Shape Laplacian => Shapes.Laplacian;

    internal ShapeFunctions Shapes { get; }

    /// <summary>The shape functions of one of the space's <see cref="FunctionSpace.Components"/>.</summary>
    public ShapeFunctions this[int component] => Shapes[component];

    /// <summary>The shape functions at a point, so that one helper can take a point, a jump or an average.</summary>
    public static implicit operator ShapeFunctions(CellPoint point) => point.Shapes;

    /// <summary>
    /// The third derivatives of the shape functions, as the derivative of their Hessian along a vector.
    /// </summary>
    public ShapeTensor HessianDerivative(Vector2D direction) => Shapes.HessianDerivative(direction);
}
