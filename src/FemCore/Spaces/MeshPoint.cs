namespace FemCore;

/// <summary>
/// A point in a known cell, at which fields evaluate without a search. The library moves it on after each callback,
/// so read it there and do not keep it.
/// </summary>
public class MeshPoint
{
    internal MeshPoint(CellSampler sampler) => Sampler = sampler;

    /// <summary>The position.</summary>
    public virtual Vector2D Position
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get => Sampler.Position(Index);
    }

    /// <summary>The position's component to the right.</summary>
    public double X => Position.X;

    /// <summary>The position's upward component.</summary>
    public double Y => Position.Y;

    /// <summary>The mesh.</summary>
    public Mesh Mesh => Sampler.Mesh;

    /// <summary>The index of the cell.</summary>
    public int Cell => Sampler.Cell;

    /// <summary>The coordinates in the <see cref="ReferenceTriangle"/>.</summary>
    public Vector2D Reference => Sampler.Points.Points[Index];

    /// <summary>The number of this point among those that are visited in the cell or on the facet.</summary>
    public int Index { get; internal set; }

    /// <summary>The area of the cell.</summary>
    public double CellArea
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Sampler.Mesh.Geometry.Areas[Cell];
    }

    /// <summary>In a form or an integral, the area or length for which the point stands. Elsewhere it is 1.</summary>
    public double Weight => Weights is null ? 1 : Weights[Index];

    internal CellSampler Sampler { get; }

    internal double[]? Weights { get; set; }

    /// <summary>Whether the cell belongs to a named region.</summary>
    public bool IsIn(string region) => Sampler.IsIn(region);
}
