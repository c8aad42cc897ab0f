namespace FemCore;

/// <summary>
/// Some cells or facets in batches, with tables that are in the order in which the kernels read. A cell at a facet is
/// numbered so that the facet is its first side, and then one table of the basis serves all lanes. The spare lanes of a
/// batch that is not full repeat its last item. It holds for all the places to which its mesh may move.
/// </summary>
internal sealed class BatchLayout
{
    private readonly DerivedTables tables = new();
    private readonly Lock gate = new();

    // A mesh that moves does not come back, so one table of chords is enough.
    private (Geometry? Geometry, LaneVector[] Chords) latest;

    /// <summary>Lays out some items, of which each task has batches of its own.</summary>
    /// <param name="topology">That of the facets, or null if the items are cells.</param>
    /// <param name="items">The cells, or facets that are all inside or all on the boundary.</param>
    /// <param name="starts">The first item of each task, and at last their number.</param>
    public BatchLayout(Topology? topology, int[] items, int[] starts)
    {
        Items = items;
        IsOnFacets = topology is not null;
        Sides = items.Length > 0 && topology?.Twins[topology.HalfEdgeOfFacet[items[0]]] >= 0 ? 2 : 1;
        FirstBatches = new int[starts.Length];
        var firsts = new List<int>();
        for (var task = 1; task < starts.Length; task++)
        {
            for (var first = starts[task - 1]; first < starts[task]; first += Lanes.Count)
                firsts.Add(first);
            FirstBatches[task] = firsts.Count;
        }

        firsts.Add(items.Length);
        FirstItems = [.. firsts];
        HalfEdges = new int[(firsts.Count - 1) * Sides * Lanes.Count];
        Cells = new int[HalfEdges.Length];
        for (var place = 0; place < HalfEdges.Length; place++)
        {
            var (batch, side) = Math.DivRem(place / Lanes.Count, Sides);
            var item = items[Math.Min(FirstItems[batch] + place % Lanes.Count, FirstItems[batch + 1] - 1)];
            var halfEdge = topology is null ? 3 * item : topology.HalfEdgeOfFacet[item];
            HalfEdges[place] = side == 0 ? halfEdge : topology!.Twins[halfEdge];
            Cells[place] = HalfEdges[place] / 3;
        }

        var isTurned = Sides == 2 && topology!.Seams.Values.Any(seam => seam.Rotates);
        Turns = isTurned ? new Tensor2D?[HalfEdges.Length] : [];
        for (var place = 0; place < Turns.Length; place++)
        {
            if (place / Lanes.Count % 2 == 1 && topology!.Seams.TryGetValue(HalfEdges[place], out var seam))
                Turns[place] = seam.Rotation;
        }
    }

    public int[] Items { get; }

    public bool IsOnFacets { get; }

    /// <summary>The number of cells at each item.</summary>
    public int Sides { get; }

    /// <summary>The first batch of each task, and at last their number.</summary>
    public int[] FirstBatches { get; }

    /// <summary>The first item of each batch, and at last their number.</summary>
    public int[] FirstItems { get; }

    /// <summary>The first side of each cell, by batch, side and lane.</summary>
    public int[] HalfEdges { get; }

    /// <summary>The cells, in the same order.</summary>
    public int[] Cells { get; }

    /// <summary>In the same order, what turns a cell's axes beyond the seam of a sector. It is empty without such a seam.</summary>
    public Tensor2D?[] Turns { get; }

    /// <summary>All cells of a mesh, in an order that keeps neighbours close, with so many in each task.</summary>
    public static BatchLayout OfCells(Mesh mesh, int cellsPerTask) =>
        mesh.Geometry.Unmoved.Tables.Get(cellsPerTask, () =>
        {
            var cells = mesh.Geometry.SpatialOrder;
            var starts = new int[(cells.Length + cellsPerTask - 1) / cellsPerTask + 1];
            for (var task = 0; task < starts.Length; task++)
                starts[task] = Math.Min(cells.Length, task * cellsPerTask);
            return new BatchLayout(topology: null, cells, starts);
        });

    /// <summary>The dofs of a scalar space, by batch, side, node and lane.</summary>
    /// <param name="mesh">That of the cells, which may be a part of the space's.</param>
    /// <param name="space">The space.</param>
    public int[] Dofs(Mesh mesh, FunctionSpace space) =>
        tables.Get(space.AllCellDofs, [MethodImpl(MethodImplOptions.AggressiveOptimization)] () =>
        {
            var count = space.DofsPerCell;
            var dofs = GC.AllocateUninitializedArray<int>(checked(Cells.Length * count));
            for (var place = 0; place < Cells.Length; place++)
            {
                var own = space.CellDofs(mesh.CellIn(space.Mesh, Cells[place]));
                var nodes = space.Element.NodesFrom(HalfEdges[place] % 3);
                var first = place / Lanes.Count * Lanes.Count * count + place % Lanes.Count;
                for (var node = 0; node < nodes.Length; node++)
                    dofs[first + node * Lanes.Count] = own[nodes[node]];
            }

            return dofs;
        });

    /// <summary>The chords from each cell's first corner to the other two, by batch and side.</summary>
    public LaneVector[] ChordsIn(Geometry geometry)
    {
        using var turn = gate.EnterScope();
        return latest.Geometry == geometry ? latest.Chords : (latest = (geometry, FindChords(geometry))).Chords;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneVector[] FindChords(Geometry geometry)
    {
        var chords = GC.AllocateUninitializedArray<LaneVector>(2 * Cells.Length / Lanes.Count);
        for (var place = 0; place < Cells.Length; place++)
        {
            var (cell, side) = (Cells[place], HalfEdges[place] % 3);
            var origin = geometry.Corner(cell, side);
            for (var chord = 0; chord < 2; chord++)
            {
                var offset = Turned(place, geometry.Corner(cell, (side + chord + 1) % 3) - origin);
                ref var target = ref Unsafe.As<LaneVector, Lanes>(ref chords[place / Lanes.Count * 2 + chord]);
                Lanes.At(ref target, 0, place % Lanes.Count) = offset.X;
                Lanes.At(ref target, 1, place % Lanes.Count) = offset.Y;
            }
        }

        return chords;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Turned(int place, Vector2D offset) =>
        Turns.Length > 0 && Turns[place] is { } turn ? turn * offset : offset;
}
