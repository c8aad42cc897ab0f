namespace FemCore;

/// <summary>
/// Adds size · v(position) to the load. On a facet of a discontinuous space, it acts on one of the cells.
/// </summary>
/// <param name="Position">A point in the mesh, which need not be a node.</param>
/// <param name="Size">The force, or the strength of the source.</param>
/// <param name="Component">The component of a product space on which it acts.</param>
public sealed record PointLoad(Vector2D Position, double Size, int Component = 0)
{
    /// <summary>Returns the magnitude of its terms.</summary>
    internal double AddTo(FunctionSpace space, double[] residual, double[]? termSizes)
    {
        var scalar = space.Component(Component);
        if (!double.IsFinite(Size))
            throw new ArgumentException($"The point load at {Position} is not finite.");
        var location = space.Mesh.Locate(Position)
            ?? throw new ArgumentException($"The point load at {Position} is outside the mesh.");
        foreach (var (node, basis) in scalar.Element.Evaluate(location.Reference).Index())
        {
            var dof = space.Offsets[Component] + scalar.CellDofs(location.Cell)[node];
            residual[dof] += Size * basis.Value;
            termSizes?[dof] += Math.Abs(Size);
        }

        return Math.Abs(Size);
    }
}
