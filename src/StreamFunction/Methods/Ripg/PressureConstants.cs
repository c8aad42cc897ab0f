namespace StreamFunction;

/// <summary>
/// Each cell's own equations leave a constant in its pressure open. Neighbours share the normal stress on their facet,
/// so the constants follow one from another, starting at an open boundary, where what is left of that stress is zero.
/// </summary>
internal sealed class PressureConstants(Boundary boundary)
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
    /// <param name="normalStresses">
    /// The mean of λ on each side of each cell, before the cell's constant is added.
    /// </param>
    public double[] Find(double[] normalStresses)
    {
        var constants = new double[mesh.Cells.Count];
        foreach (var (entry, exit) in Crossings())
        {
            var shared = exit is { } side ? normalStresses[IndexOf(side)] + constants[side.Cell] : 0;
            constants[entry.Cell] = shared - normalStresses[IndexOf(entry)];
        }

        return constants;
    }

    /// <summary>The transpose of <see cref="Find"/>: turns weights on the constants into weights on λ.</summary>
    public double[] FindTransposed(double[] onConstants)
    {
        double[] passedOn = [.. onConstants];
        var onNormalStresses = new double[3 * mesh.Cells.Count];
        foreach (var (entry, exit) in Enumerable.Reverse(Crossings()))
        {
            onNormalStresses[IndexOf(entry)] -= passedOn[entry.Cell];
            if (exit is not { } side)
                continue;
            onNormalStresses[IndexOf(side)] += passedOn[entry.Cell];
            passedOn[side.Cell] += passedOn[entry.Cell];
        }

        return onNormalStresses;
    }

    private static int IndexOf(CellSide side) => 3 * side.Cell + side.Side;

    /// <summary>The side through which each cell is entered, and that of the earlier cell which is left.</summary>
    private List<(CellSide Entry, CellSide? Exit)> Crossings()
    {
        var crossings = new List<(CellSide, CellSide?)>(mesh.Cells.Count);
        var isReached = new bool[mesh.Cells.Count];
        for (var piece = 0; piece < boundary.PieceCount; piece++)
        {
            var isOpen = boundary.Opening(piece) is not null;
            var start = boundary
                .Facets.Where(facet => boundary.PieceOf(facet) == piece && !(isOpen && boundary[facet].IsWall))
                .MinBy(facet => NearnessToAxis(mesh.Facets[facet].Here.Cell));
            Spread(mesh.Facets[start].Here, isReached, crossings);
        }

        return crossings;
    }

    /// <summary>Goes from cell to cell by the shortest ways, along which the least round-off adds up.</summary>
    private void Spread(CellSide start, bool[] isReached, List<(CellSide, CellSide?)> crossings)
    {
        var pending = new PriorityQueue<(CellSide Entry, CellSide? Exit), double>();
        pending.Enqueue((start, null), 0);
        while (pending.TryDequeue(out var crossing, out var distance))
        {
            var cell = crossing.Entry.Cell;
            if (isReached[cell])
                continue;
            isReached[cell] = true;
            crossings.Add(crossing);
            for (var side = 0; side < 3; side++)
            {
                var exit = new CellSide(cell, side);
                if (Across(exit) is not { } neighbour || isReached[neighbour.Cell])
                    continue;

                // Seams are crossed last, so that the drop in pressure that drives a prescribed flux falls on them.
                var length =
                    (seams.Contains(mesh.FacetOn(exit)) ? (1 + AxisCost) * mesh.Cells.Count : 1)
                    + AxisCost * NearnessToAxis(cell);
                pending.Enqueue((neighbour, exit), distance + length);
            }
        }
    }

    /// <summary>A cell's size over its distance from the axis, or 0 if there is none.</summary>
    private double NearnessToAxis(int cell) =>
        boundary.Kinematics.IsAxisymmetric
            ? Math.Sqrt(mesh.CellAreas[cell]) / mesh.Position(new Location(cell, ReferenceTriangle.Centroid)).X
            : 0;

    private CellSide? Across(CellSide side)
    {
        var facet = mesh.Facets[mesh.FacetOn(side)];
        return facet.Here == side ? facet.There : facet.Here;
    }
}
