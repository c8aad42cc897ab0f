namespace FemCore;

/// <summary>How the squares of a structured mesh are cut into triangles.</summary>
public enum Diagonals
{
    /// <summary>Like a chessboard, rising to the right in the lower left square.</summary>
    Alternating,

    /// <summary>All rising to the right.</summary>
    Parallel,

    /// <summary>Both ways, into four triangles around a new vertex.</summary>
    Crossed,
}
