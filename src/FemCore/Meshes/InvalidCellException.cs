namespace FemCore;

/// <summary>A cell cannot be part of a mesh: it has no area, is tangled, or overlaps another.</summary>
public sealed class InvalidCellException : ArgumentException
{
    internal InvalidCellException(int cell, string fault)
        : base(Invariant($"Cell {cell} {fault}."))
    {
        Cell = cell;
        Fault = fault;
    }

    /// <summary>The index of the cell.</summary>
    public int Cell { get; }

    internal string Fault { get; }
}
