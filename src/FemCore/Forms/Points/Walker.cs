namespace FemCore;

/// <summary>Steps through the quadrature points of cells or facets, on one thread.</summary>
internal abstract class Walker(Mesh mesh, PointSet points, int sides, int components, bool withThirds)
{
    public ShapeTape Tape { get; } = new(sides, components, withThirds);

    /// <summary>The cell itself, or the cells on each side of the facet.</summary>
    public CellSampler[] Samplers { get; } = [.. Enumerable.Range(0, sides).Select(_ => new CellSampler(mesh, points))];

    /// <summary>Which side of each of those cells the facet is; 0 in a cell.</summary>
    public int[] LocalSides { get; } = new int[sides];

    /// <summary>The quadrature weights, times the area or length.</summary>
    public double[] Weights { get; } = new double[points.Count];

    public abstract void MoveTo(int index);

    /// <summary>Makes one of the quadrature points the present one.</summary>
    public abstract void Select(int point);
}
