namespace FemCore;

/// <summary>
/// Finds cells that lie over each other without sharing an edge. The part of the plane that is covered twice ends at
/// the mesh's boundary, so only the cells on that boundary need be compared with the others.
/// </summary>
internal static class Overlap
{
    // Cells that reach into each other by less than this share of a side only touch, as along a slit.
    private const double Touch = 1e-6;

    /// <summary>
    /// The error to throw for a pair of cells that overlap, taken as straight; null if there is none.
    /// </summary>
    public static InvalidCellException? Find(Mesh mesh)
    {
        var geometry = mesh.Geometry;
        var near = new List<int>();
        for (var halfEdge = 0; halfEdge < mesh.Topology.Twins.Length; halfEdge++)
        {
            if (mesh.Topology.Touching(halfEdge) >= 0)
                continue;
            var cell = halfEdge / 3;
            near.Clear();
            mesh.Tree.FindNear(geometry.BoxOfCorners(cell), near);
            foreach (var other in near)
            {
                if (
                    other != cell
                    && !HasSeparatingSide(geometry, cell, other)
                    && !HasSeparatingSide(geometry, other, cell)
                )
                    return new InvalidCellException(
                        Math.Max(cell, other),
                        Invariant($"overlaps cell {Math.Min(cell, other)}, near {geometry.Corner(other, 0)}")
                    );
            }
        }

        return null;
    }

    /// <summary>Two triangles are apart exactly if one has a side with all of the other beyond it.</summary>
    private static bool HasSeparatingSide(Geometry geometry, int cell, int other)
    {
        for (var side = 0; side < 3; side++)
        {
            var start = geometry.Corner(cell, side);
            var along = geometry.Corner(cell, (side + 1) % 3) - start;
            var deepest = double.NegativeInfinity;
            for (var corner = 0; corner < 3; corner++)
                deepest = Math.Max(deepest, along.Cross(geometry.Corner(other, corner) - start) / along.Length);
            if (deepest <= Touch * along.Length + geometry.RoundOff(cell))
                return true;
        }

        return false;
    }
}
