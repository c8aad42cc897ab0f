namespace StreamFunction;

/// <summary>
/// Each cell's own equations leave a constant in its pressure open. Neighbours share the normal stress on their facet,
/// so the constants follow one from another, starting at an open boundary, where what is left of that stress is zero.
/// </summary>
/// <param name="boundary">The conditions.</param>
/// <param name="normalStresses">The mean of λ on each side of each cell, before the cell's constant is added.</param>
internal sealed class PressureConstants(Boundary boundary, double[] normalStresses)
{
    // Near an axis the test functions are no longer those of the scheme, so a way through such a cell counts as long.
    private const double AxisCost = 100;

    private readonly Mesh mesh = boundary.Mesh;
    private readonly HashSet<int> seams =
    [
        .. boundary.Mesh.PeriodicSides.SelectMany(sides => boundary.Mesh.BoundaryFacets(sides.First)),
    ];

    /// <summary>
    /// The constant of each cell. In a piece of the mesh with no opening, they are known up to one more.
    /// </summary>
    public double[] Find()
    {
        var constants = new double[mesh.Cells.Count];
        Array.Fill(constants, double.NaN);
        for (var piece = 0; piece < boundary.PieceCount; piece++)
        {
            var isOpen = boundary.Opening(piece) is not null;
            var start = boundary
                .Facets.Where(facet => boundary.PieceOf(facet) == piece && !(isOpen && boundary[facet].IsWall))
                .MinBy(facet => NearnessToAxis(mesh.Facets[facet].Here.Cell));
            Spread(mesh.Facets[start].Here, constants);
        }

        return constants;
    }

    /// <summary>Goes from cell to cell by the shortest ways, along which the least round-off adds up.</summary>
    private void Spread(CellSide start, double[] constants)
    {
        var pending = new PriorityQueue<(CellSide Side, double NormalStress), double>();
        pending.Enqueue((start, 0), 0);
        while (pending.TryDequeue(out var entry, out var distance))
        {
            var cell = entry.Side.Cell;
            if (!double.IsNaN(constants[cell]))
                continue;
            constants[cell] = entry.NormalStress - NormalStress(entry.Side);
            for (var side = 0; side < 3; side++)
            {
                var exit = new CellSide(cell, side);
                if (Across(exit) is not { } neighbour || !double.IsNaN(constants[neighbour.Cell]))
                    continue;

                // Seams are crossed last, so that the drop in pressure that drives a prescribed flux falls on them.
                var length =
                    (seams.Contains(mesh.FacetOn(exit)) ? (1 + AxisCost) * mesh.Cells.Count : 1)
                    + AxisCost * NearnessToAxis(cell);
                pending.Enqueue((neighbour, NormalStress(exit) + constants[cell]), distance + length);
            }
        }
    }

    /// <summary>A cell's size over its distance from the axis, or 0 if there is none.</summary>
    private double NearnessToAxis(int cell) =>
        boundary.Kinematics.IsAxisymmetric
            ? Math.Sqrt(mesh.CellAreas[cell]) / mesh.Position(new Location(cell, ReferenceTriangle.Centroid)).X
            : 0;

    private double NormalStress(CellSide side) => normalStresses[3 * side.Cell + side.Side];

    private CellSide? Across(CellSide side)
    {
        var facet = mesh.Facets[mesh.FacetOn(side)];
        return facet.Here == side ? facet.There : facet.Here;
    }
}
