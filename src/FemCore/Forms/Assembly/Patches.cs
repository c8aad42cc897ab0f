namespace FemCore;

/// <summary>
/// This process's cells and facets in compact patches, each a task for one thread. A patch waits for the earlier ones
/// that write to the same unknowns, so there are no locks, and every sum has the same order for any number of threads.
/// </summary>
internal sealed class Patches
{
    // Many patches keep the threads busy. A small one waits too often, and a large one leaves the cache.
    private const int WantedPatches = 64;
    private const int FewestCells = 32;
    private const int MostCells = 256;

    private readonly Lazy<BatchLayout> cellBatches,
        interiorBatches,
        boundaryBatches;
    private readonly int[] order;
    private readonly int[][] predecessors;

    public Patches(FunctionSpace space, Unknowns unknowns, ProcessGroup processes)
    {
        var topology = space.Mesh.Topology;
        var all = space.Mesh.Geometry.SpatialOrder;
        Cells = all[processes.ShareOf(all.Length)];
        var size = Math.Clamp(Cells.Length / WantedPatches / FewestCells * FewestCells, FewestCells, MostCells);
        var count = (Cells.Length + size - 1) / size;
        var interior = new List<int>();
        var boundary = new List<(int Facet, int Place)>();
        CellStarts = [.. Enumerable.Range(0, count + 1).Select(patch => Math.Min(Cells.Length, patch * size))];
        InteriorStarts = new int[count + 1];
        BoundaryStarts = new int[count + 1];
        for (var place = 0; place < Cells.Length; place++)
        {
            for (var halfEdge = 3 * Cells[place]; halfEdge < 3 * Cells[place] + 3; halfEdge++)
            {
                if (topology.Twins[halfEdge] < 0)
                    boundary.Add((topology.FacetOfHalfEdge[halfEdge], place));
                else if (topology.Twins[halfEdge] > halfEdge)
                    interior.Add(topology.FacetOfHalfEdge[halfEdge]);
            }

            InteriorStarts[place / size + 1] = interior.Count;
            BoundaryStarts[place / size + 1] = boundary.Count;
        }

        InteriorFacets = [.. interior];
        BoundaryFacets = [.. boundary.Select(each => each.Facet)];
        BoundaryCells = [.. boundary.Select(each => each.Place)];

        cellBatches = new(() =>
            processes.Count == 1 ? BatchLayout.OfCells(space.Mesh, size) : new(null, Cells, CellStarts)
        );
        interiorBatches = new(() => new BatchLayout(topology, InteriorFacets, InteriorStarts));
        boundaryBatches = new(() => new BatchLayout(topology, BoundaryFacets, BoundaryStarts));

        // Successive tasks come from stretches of the curve that lie far apart, so they seldom have to wait.
        var stretch = (int)Math.Ceiling(Math.Sqrt(count));
        order = [.. Enumerable.Range(0, count).OrderBy(patch => patch % stretch)];
        predecessors = FindPredecessors(space, unknowns);
    }

    public int[] Cells { get; }

    public int[] InteriorFacets { get; }

    public int[] BoundaryFacets { get; }

    /// <summary>The place in <see cref="Cells"/> of each boundary facet's cell.</summary>
    public int[] BoundaryCells { get; }

    public int[] CellStarts { get; }

    public int[] InteriorStarts { get; }

    public int[] BoundaryStarts { get; }

    public BatchLayout CellBatches => cellBatches.Value;

    public BatchLayout InteriorBatches => interiorBatches.Value;

    public BatchLayout BoundaryBatches => boundaryBatches.Value;

    public void Run<TWorkspace>(Func<TWorkspace> create, Action<TWorkspace, int> work) =>
        TaskQueue.Run(order.Length, Parallelism.Threads, create, (workspace, task, queue) =>
        {
            foreach (var earlier in predecessors[task])
                queue.WaitFor(earlier);
            work(workspace, order[task]);
        });

    private int[][] FindPredecessors(FunctionSpace space, Unknowns unknowns)
    {
        var topology = space.Mesh.Topology;
        var found = new int[order.Length][];
        var lastTasks = new int[space.DofCount];
        Array.Fill(lastTasks, -1);
        var earlier = new HashSet<int>();
        for (var task = 0; task < order.Length; task++)
        {
            earlier.Clear();
            foreach (var cell in Cells.AsSpan(CellStarts[order[task]]..CellStarts[order[task] + 1]))
                Touch(cell, task);
            foreach (var facet in InteriorFacets.AsSpan(InteriorStarts[order[task]]..InteriorStarts[order[task] + 1]))
                Touch(topology.Twins[topology.HalfEdgeOfFacet[facet]] / 3, task);
            found[task] = [.. earlier];
        }

        return found;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Touch(int cell, int task)
        {
            foreach (var dof in space.CellDofs(cell))
            {
                ref var last = ref lastTasks[unknowns.OfDof[dof] < 0 ? dof : unknowns.Dofs[unknowns.OfDof[dof]]];
                if (last >= 0 && last != task)
                    earlier.Add(last);
                last = task;
            }
        }
    }
}
