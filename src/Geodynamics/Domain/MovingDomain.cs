namespace Geodynamics;

/// <summary>A moving mesh halfway through a step, as the material that passes through it sees it.</summary>
/// <param name="make">Makes the domain, which is not needed unless something asks for it.</param>
/// <param name="materialFacets">The boundary that moves with the material.</param>
/// <param name="deposition">The thickness that this boundary gains in a unit of time, if any.</param>
internal sealed class MovingDomain(Func<FlowDomain> make, IReadOnlyList<int> materialFacets, Field? deposition)
{
    public FlowDomain Domain => field ??= make();

    public IReadOnlyList<int> MaterialFacets => materialFacets;

    public Field? Deposition => deposition;

    /// <summary>The velocity of the mesh with its sign reversed.</summary>
    public VectorField Counterflow()
    {
        var layer = Domain.Layer;
        var space = FunctionSpace.Discontinuous(layer.Mesh, layer.Mesh.GeometryOrder);
        return VectorField.FromComponents(Sinking((1, 0)), Sinking((0, 1)));

        Field Sinking(Vector2D axis) =>
            Field.Interpolate(space, point => -layer.Motion!.Rise.Value(point) * layer.Up(point.Position).Dot(axis));
    }
}
