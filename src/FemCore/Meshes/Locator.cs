using System.Runtime.InteropServices;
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
            topology
                .Twins.Select((twin, halfEdge) => twin < 0 || topology.Seams.ContainsKey(halfEdge) ? -1 : twin / 3)
                .ToArray()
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
        Span<int> list = stackalloc int[targets.Length + 1];

        // The spans have been cut to one length, and all cells come from the mesh, so nothing below needs a check.
        ref var pending = ref list[0];
        ref var target = ref Unsafe.As<Vector2D, Vector128<double>>(ref MemoryMarshal.GetReference(targets));
        ref var reference = ref Unsafe.As<Vector2D, Vector128<double>>(
            ref MemoryMarshal.GetReference(references[..targets.Length])
        );
        ref var cell = ref MemoryMarshal.GetReference(cells[..targets.Length]);
        ref var inverse = ref inverses[0];
        var isStraight = !isCurved;
        nint count = 0;
        for (nint index = 0; index < targets.Length; index++)
        {
            var own = Unsafe.Add(ref cell, index);
            var place = isStraight
                ? Geometry.InChords(ref Unsafe.Add(ref inverse, 3 * (nint)own), Unsafe.Add(ref target, index))
                : Curved(own, targets[(int)index]);
            Unsafe.Add(ref reference, index) = place;
            Unsafe.Add(ref pending, count) = (int)index;
            count += IsOutside(place);
        }

        var strayCount = 0;
        for (var round = 0; count > 0; round++)
        {
            var outside = list[..(int)count];
            count = 0;
            foreach (var index in outside)
            {
                var next = neighbours[3 * Unsafe.Add(ref cell, index) + FurthestSide(Unsafe.Add(ref reference, index))];
                if (next < 0 || round == Rounds)
                {
                    strays[strayCount++] = index;
                    continue;
                }

                var place = isStraight
                    ? Geometry.InChords(ref Unsafe.Add(ref inverse, 3 * (nint)next), Unsafe.Add(ref target, index))
                    : Curved(next, targets[index]);
                Unsafe.Add(ref cell, index) = next;
                Unsafe.Add(ref reference, index) = place;
                Unsafe.Add(ref pending, count) = index;
                count += IsOutside(place);
            }
        }

        return strayCount;
    }

    /// <summary>The side that a point lies furthest beyond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FurthestSide(Vector128<double> reference)
    {
        var (xi, eta) = (reference[0], reference[1]);
        var third = 1 - xi - eta;
        var isPastFirst = Unsafe.BitCast<bool, byte>(eta > double.MinNative(xi, third));
        return isPastFirst << Unsafe.BitCast<bool, byte>(xi < third);
    }

    /// <summary>1 if a point lies outside the reference triangle, and 0 if not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IsOutside(Vector128<double> reference)
    {
        var third = Vector128<double>.One - reference - Vector128.Shuffle(reference, Vector128.Create(1, 0));
        var isInside = Vector128.GreaterThanOrEqual(
            Vector128.MinNative(reference, third),
            Vector128.Create(Mesh.OnTheEdge)
        );
        return 1 - (((int)isInside.ExtractMostSignificantBits() + 1) >> 2);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Vector128<double> Curved(int cell, in Vector2D target)
    {
        var (xi, eta) = geometry.Reference(cell, target);
        return Vector128.Create(xi, eta);
    }
}
