namespace FemCore;

/// <summary>One side of one cell.</summary>
/// <param name="Cell">The cell's index.</param>
/// <param name="Side">0, 1 or 2, as on the <see cref="ReferenceTriangle"/>.</param>
public readonly record struct CellSide(int Cell, int Side)
{
    /// <summary>The place at a fraction of the way along the side, counter-clockwise around the cell.</summary>
    public Location At(double fraction) => new(Cell, ReferenceTriangle.OnSide(Side, fraction));
}

/// <summary>
/// An edge of a mesh. It runs counter-clockwise around the cell <see cref="Here"/>, out of which its normal points.
/// </summary>
public readonly record struct Facet
{
    internal Facet(CellSide here, CellSide? there, int start, int end)
    {
        Here = here;
        There = there;
        Start = start;
        End = end;
    }

    /// <summary>The cell on the left.</summary>
    public CellSide Here { get; }

    /// <summary>The cell on the right, perhaps across a periodic seam, or null on the boundary.</summary>
    public CellSide? There { get; }

    /// <summary>The index of the first vertex.</summary>
    public int Start { get; }

    /// <summary>The index of the last vertex.</summary>
    public int End { get; }

    /// <summary>Whether there is a cell on one side only.</summary>
    public bool IsBoundary => There is null;
}
