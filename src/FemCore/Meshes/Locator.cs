using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Finds many points near known cells, as <see cref="Mesh.Walk"/> does one. Whether a point has left its cell is a coin
/// toss, so it does not branch on that: it lists those that have, and moves them all on by one cell in a round.
/// </summary>
internal sealed class Locator
{
    // Points move by about a cell. The few that are left after these rounds are walked one by one.
    private const int Rounds = 8;

    private readonly Geometry geometry;
    private readonly bool isCurved;

    // The cell across each half-edge, or −1 at a wall or a seam.
    private readonly int[] neighbours;

    private readonly Vector128<double>[] inverses;

    public Locator(Mesh mesh)
    {
        var topology = mesh.Topology;
        geometry = mesh.Geometry;
        isCurved = mesh.GeometryOrder > 1;
        neighbours = topology.Tables.Get(typeof(Locator), () =>
            topology.Twins.Select((twin, halfEdge) => twin < 0 || topology.Seams.ContainsKey(halfEdge) ? -1 : twin / 3).ToArray()
        );
        inverses = geometry.InverseChords;
    }

    /// <summary>Finds the cell of each target and its place there, and returns how many it has left as strays.</summary>
    /// <param name="targets">The positions.</param>
    /// <param name="cells">A cell near each, which is replaced by its own. A stray keeps any cell.</param>
    /// <param name="references">Takes the coordinates in those cells.</param>
    /// <param name="strays">Takes the indices of those that met a wall or a seam, or lie far away.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Locate(ReadOnlySpan<Vector2D> targets, Span<int> cells, Span<Vector2D> references, Span<int> strays)
    {
        Span<int> pending = stackalloc int[targets.Length + 1];
        var count = 0;
        for (var index = 0; index < targets.Length; index++)
        {
            pending[count] = index;
            count += IsOutside(cells[index], targets[index], ref references[index]);
        }

        var strayCount = 0;
        for (var round = 0; count > 0; round++)
        {
            var outside = pending[..count];
            count = 0;
            foreach (var index in outside)
            {
                var next = neighbours[3 * cells[index] + FurthestSide(references[index])];
                if (next < 0 || round == Rounds)
                {
                    strays[strayCount++] = index;
                    continue;
                }

                cells[index] = next;
                pending[count] = index;
                count += IsOutside(next, targets[index], ref references[index]);
            }
        }

        return strayCount;
    }

    /// <summary>The side that a point lies furthest beyond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FurthestSide(in Vector2D reference)
    {
        var third = 1 - reference.X - reference.Y;
        var isPastFirst = Unsafe.BitCast<bool, byte>(reference.Y > double.MinNative(reference.X, third));
        return isPastFirst << Unsafe.BitCast<bool, byte>(reference.X < third);
    }

    /// <summary>Sets a point's coordinates in a cell, and returns 1 if it lies outside and 0 if not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IsOutside(int cell, in Vector2D target, ref Vector2D reference)
    {
        var own = isCurved
            ? Curved(cell, target)
            : Geometry.InChords(ref inverses[3 * cell], Unsafe.As<Vector2D, Vector128<double>>(ref Unsafe.AsRef(in target)));
        Unsafe.As<Vector2D, Vector128<double>>(ref reference) = own;
        var (xi, eta) = (own[0], own[1]);
        return Unsafe.BitCast<bool, byte>(!(double.MinNative(double.MinNative(xi, eta), 1 - xi - eta) >= Mesh.OnTheEdge));
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Vector128<double> Curved(int cell, Vector2D target)
    {
        var (xi, eta) = geometry.Reference(cell, target);
        return Vector128.Create(xi, eta);
    }
}
