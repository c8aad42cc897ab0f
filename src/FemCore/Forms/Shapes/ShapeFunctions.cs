namespace FemCore;

/// <summary>
/// The shape functions and their derivatives: of one component of a product space, or their jump or average on a facet.
/// </summary>
public sealed class ShapeFunctions
{
    private readonly ShapeArena arena;
    private readonly ShapeFunctions[] components;
    private readonly int firstRow;

    internal ShapeFunctions(ShapeArena arena, double here, double there)
    {
        this.arena = arena;
        firstRow = arena.Components == 1 ? arena.AddDerivatives(0, here, there) : -1;
        components =
            arena.Components == 1
                ? [this]
                :
                [
                    .. Enumerable
                        .Range(0, arena.Components)
                        .Select(index => new ShapeFunctions(arena, arena.AddDerivatives(index, here, there))),
                ];
    }

    private ShapeFunctions(ShapeArena arena, int firstRow)
    {
        this.arena = arena;
        this.firstRow = firstRow;
        components = [this];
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
            arena.UsesHessians = true;
            return new ShapeTensor(Derivative(3), Derivative(4), Derivative(4), Derivative(5));
        }
    }

    /// <summary>The trace of the Hessian.</summary>
    public Shape Laplacian => Hessian.Trace;

    /// <summary>On a facet, the derivative along <see cref="FacetPoint.Normal"/>.</summary>
    public Shape NormalDerivative => Gradient.Dot(arena.Normal ?? NoNormal());

    /// <summary>The shape functions of one of the space's <see cref="FunctionSpace.Components"/>.</summary>
    public ShapeFunctions this[int component] =>
        (uint)component < components.Length
            ? components[component]
            : throw new ArgumentOutOfRangeException(
                nameof(component),
                Invariant($"The space has {components.Length} components, so none is number {component}.")
            );

    private static Vector2D NoNormal() => throw new InvalidOperationException("There is no normal inside a cell.");

    private static int NoComponent() =>
        throw new InvalidOperationException("The space has several components. Choose one, as in point[0].Gradient.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Shape Derivative(int index) => new(arena, (firstRow >= 0 ? firstRow : NoComponent()) + index * arena.Slots);
}
