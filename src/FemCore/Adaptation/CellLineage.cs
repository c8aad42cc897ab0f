using System.Numerics;

namespace FemCore;

/// <summary>Where a cell of a <see cref="BisectedMesh"/> comes from.</summary>
/// <param name="RootCell">The cell of the root mesh that holds it.</param>
/// <param name="Path">A leading 1, and then one bit for each bisection, which tells the half that was taken.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct CellLineage(int RootCell, long Path)
{
    /// <summary>The number of bisections. Two of them halve a cell's size.</summary>
    public int Level => BitOperations.Log2((ulong)Path);

    internal CellLineage Parent => this with { Path = Path >> 1 };

    internal CellLineage Child(int half) => this with { Path = 2 * Path + half };
}
