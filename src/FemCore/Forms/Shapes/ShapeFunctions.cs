namespace FemCore;

/// <summary>
/// The shape functions and their derivatives: of one component of a product space, or their jump or average on a facet.
/// </summary>
public sealed class ShapeFunctions
{
    private readonly ShapeTape tape;
    private readonly ShapeFunctions[] components;
    private readonly int firstRow;

    internal ShapeFunctions(ShapeTape tape, double here, double there)
    {
        this.tape = tape;
        firstRow = tape.Components == 1 ? tape.AddDerivatives(0, here, there) : -1;
        components =
            tape.Components == 1
                ? [this]
                :
                [
                    .. Enumerable
                        .Range(0, tape.Components)
                        .Select(index => new ShapeFunctions(tape, tape.AddDerivatives(index, here, there))),
                ];
    }

    private ShapeFunctions(ShapeTape tape, int firstRow)
    {
        this.tape = tape;
        this.firstRow = firstRow;
        components = [this];
    }

    private ShapeFunctions(ShapeTape tape, ShapeFunctions[] components)
    {
        this.tape = tape;
        this.components = components;
        firstRow = -1;
    }

    /// <summary>The values.</summary>
    public Shape Value => Derivative(0);

    /// <summary>The first derivatives.</summary>
    public ShapeVector Gradient
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Derivative(1), Derivative(2));
    }

    /// <summary>The second derivatives.</summary>
    public ShapeTensor Hessian
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            tape.UsesHessians = true;
            return new ShapeTensor(Derivative(3), Derivative(4), Derivative(4), Derivative(5));
        }
    }

    /// <summary>The trace of the Hessian.</summary>
    public Shape Laplacian => Hessian.Trace;

    /// <summary>On a facet, the derivative along <see cref="FacetPoint.Normal"/>.</summary>
    public Shape NormalDerivative
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Gradient.Dot(tape.Normal ?? NoNormal());
    }

    /// <summary>The shape functions of one of the space's <see cref="FunctionSpace.Components"/>.</summary>
    public ShapeFunctions this[int component] =>
        components[Require.Index(component, components.Length, nameof(component))];

    /// <summary>The third derivatives, as the derivative of the Hessian along a vector.</summary>
    public ShapeTensor HessianDerivative(Vector2D direction)
    {
        if (!tape.HasThirds)
        {
            tape.LacksThirds = true;
            return default;
        }

        var mixed = Along(1);
        return new ShapeTensor(Along(0), mixed, mixed, Along(2));

        Shape Along(int powerOfY) =>
            Shape.Combine(
                direction.X,
                Derivative(Jet.Derivatives + powerOfY),
                direction.Y,
                Derivative(Jet.Derivatives + powerOfY + 1)
            );
    }

    /// <summary>The shape functions of some of the components, as if those were a space of their own.</summary>
    internal ShapeFunctions Slice(Range range) =>
        components[range] is [var only] ? only : new ShapeFunctions(tape, components[range]);

    private static Vector2D NoNormal() => throw new InvalidOperationException("There is no normal inside a cell.");

    private static int NoComponent() =>
        throw new InvalidOperationException("The space has several components. Choose one, as in point[0].Gradient.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Shape Derivative(int index) => new(tape, (firstRow >= 0 ? firstRow : NoComponent()) + index);
}
